using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Mechanisms.Cca;

namespace Ica.Orchestrator.Rules.Activity;

/// <summary>What one bidder demanded in one clock round, with that round's prices as exact amounts.</summary>
internal sealed class ClockChoice
{
    private readonly ExactAmount[] prices;
    private readonly ExactAmount costOfDemand;

    public ClockChoice(int round, double[] prices, Bundle demand)
    {
        Round = round;
        Demand = demand;
        this.prices = Array.ConvertAll(prices, ExactAmount.Of);
        costOfDemand = CostOf(demand);
    }

    public int Round { get; }

    public Bundle Demand { get; }

    /// <summary>One per binding clock round, in order. A missed round counts as demanding nothing.</summary>
    public static ClockChoice[] AllOf(History history, int bidder) =>
        [
            .. ClockRound
                .AllBinding(history, bidder)
                .Select(round => new ClockChoice(round.Number, round.Prices, round.DemandOf(bidder))),
        ];

    /// <summary>
    /// How much more than the demand another bundle cost. The bidder passed it over, so it is worth at most that much
    /// more.
    /// </summary>
    public ExactAmount ExtraCostOf(Bundle other) => CostOf(other) - costOfDemand;

    private ExactAmount CostOf(Bundle bundle) =>
        ExactAmount.Sum(bundle.Lots.Select(lot => prices[lot.Good] * new ExactAmount(lot.Count, 0)));
}

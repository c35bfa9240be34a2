using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Bidding;
using Ica.Orchestrator.Rules.Activity;
using Ica.Orchestrator.Rules.SetAsides;

namespace Ica.Orchestrator.Mechanisms.Cca;

/// <summary>
/// The combinatorial clock auction (Ausubel, Cramton and Milgrom 2006). Every demand is a bid at its round's prices.
/// </summary>
internal sealed class CcaMechanism(CcaSettings settings) : IMechanism
{
    /// <summary>The share of a price by which a floating-point product may fall short.</summary>
    private const double RelativeNoise = 1e-12;

    public Workload Expect(Sale sale) => new(settings.MostClockRounds + 1, settings.MostClockRounds);

    public Task<RoundPlan?> NextRoundAsync(History history, ITrainer trainer, ISolver solver) =>
        Task.FromResult(NextRound(history));

    public void CheckBid(History history, int bidder, Bundle bundle)
    {
        var takesBids = history.OpenRound!.Plan.IsSupplementary;
        Require.That(takesBids, "", "a clock auction takes bids only in its supplementary round");
        ActivityRules.CheckBid(history, bidder, bundle);
    }

    public IEnumerable<IAmountRule> AmountRules(History history, int bidder, IReadOnlyList<Report> bids) =>
        history.OpenRound!.Plan.IsSupplementary ? [new SupplementaryCaps(history, bidder, bids)] : [];

    private RoundPlan? NextRound(History history)
    {
        var sale = history.Sale;
        if (history.ClosedRounds is [.., { Plan.IsSupplementary: true }])
            return null;
        if (history.LatestRound >= settings.MostClockRounds)
            return SupplementaryRound(sale);

        // The published simulations first ask at zero prices. Real bidders are spared that round.
        var freeRounds = !sale.IsLive && sale.Catalogue.ReservePrices.All(price => price == 0) ? 1 : 0;
        if (history.LatestRound < freeRounds)
            return AskDemandAt(new double[sale.Catalogue.Count], sale);
        if (history.LatestRound == freeRounds)
            return AskDemandAt(settings.StartPrices, sale);

        var last = new ClockRound(history.ClosedRounds[^1]);
        var prices = RaiseOverDemandedPrices(last, sale);
        var clockHasStopped = prices.SequenceEqual(last.Prices);
        return clockHasStopped ? SupplementaryRound(sale) : AskDemandAt(prices, sale);
    }

    private static RoundPlan AskDemandAt(double[] prices, Sale sale)
    {
        Query[] queries = [new DemandQuery(prices)];
        return new RoundPlan([.. sale.Bidders.Select(_ => queries)]);
    }

    /// <summary>The sealed round after the clock. Null if nobody would bid in it.</summary>
    private RoundPlan? SupplementaryRound(Sale sale)
    {
        var expectsBids = sale.IsLive || settings.SupplementaryBids != SupplementaryBids.Clock;
        if (!expectsBids)
            return null;
        return new RoundPlan([.. sale.Bidders.Select(_ => Array.Empty<Query>())]) { IsSupplementary = true };
    }

    private double[] RaiseOverDemandedPrices(ClockRound last, Sale sale)
    {
        var demand = last.TotalDemand();
        var supply = sale.Catalogue.Units;
        var beyondSetAsides = GroupLimits.OverDemandedGoods(sale, last.DemandOf);
        return [.. last.Prices.Select((price, good) => IsOverDemanded(good) ? Raised(price) : price)];

        bool IsOverDemanded(int good) => demand[good] > supply[good] || beyondSetAsides.Contains(good);

        double Raised(double price) => Math.Min(sale.LargestAmount, NextPrice(price, sale.Currency));
    }

    /// <summary>Higher by the increment, and by at least one unit.</summary>
    private double NextPrice(double price, Currency currency)
    {
        if (!currency.IsExact || currency.Unit == 0)
        {
            var raised = Math.Max(price * (1 + settings.PriceIncrement), price + currency.Unit);
            return currency.Round(raised, RelativeNoise * price);
        }

        var exact = ExactAmount.Of(price);
        var byIncrement = currency.Round(exact + exact * ExactAmount.Of(settings.PriceIncrement));
        var byOneUnit = currency.Round(exact + ExactAmount.Of(currency.Unit));
        return Math.Max(byIncrement, byOneUnit);
    }
}

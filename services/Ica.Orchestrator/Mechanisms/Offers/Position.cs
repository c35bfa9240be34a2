using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Mechanisms.Offers.Pricing;

namespace Ica.Orchestrator.Mechanisms.Offers;

/// <summary>Where a sale stands when a round is planned.</summary>
/// <param name="Prices">Prices that nearly clear the main economy's bids.</param>
/// <param name="Provisional">The best allocation of the bids that was found.</param>
internal sealed record Position(Market Market, double[] Prices, Allocation Provisional, Standing Standing)
{
    // A marginal economy's prices are one step from the main one's.
    private const double MarginalStepSize = 0.4;
    private const double MarginalSmoothing = 0.01;

    /// <summary>More than any round takes, so that each round starts at another place in the rotation.</summary>
    private const int TurnsPerRound = 7;

    /// <summary>The share of the welfare that the main economy may still gain; infinite without a bound.</summary>
    public double Gap => (Standing.WelfareBound ?? double.PositiveInfinity) / Standing.Welfare - 1;

    /// <summary>The economies that decide the winners' payments, in turn and without end.</summary>
    public IEnumerable<Economy> MarginalsInRotation()
    {
        var surplus = Market.Bidders.Where(bidder => bidder.BestBid(Prices, Market.Supply).Value > 0);
        var holders = Market.Bidders.Where(bidder => !Provisional[bidder.Number].IsEmpty);
        int[] winners = [.. holders.Union(surplus).Select(bidder => bidder.Number).Order()];
        if (winners.Length == 0 || Market.Bidders.Count == 1)
            winners = [];

        for (var turn = TurnsPerRound * Market.Round + Market.Random.Below(TurnsPerRound); ; turn++)
            yield return winners.Length == 0 ? Economy.Main : Economy.Without(winners[turn % winners.Length]);
    }

    public double[] PricesIn(Economy economy)
    {
        if (economy == Economy.Main)
            return Prices;

        var step = new PriceStep(Market.MembersOf(economy), Market.Supply, Market.UnitValue);
        return step.From(Prices, MarginalStepSize, MarginalSmoothing);
    }
}

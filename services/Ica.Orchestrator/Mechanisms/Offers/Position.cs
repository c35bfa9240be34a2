using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Mechanisms.Offers.Fitting;
using Ica.Orchestrator.Mechanisms.Offers.Pricing;
using Ica.Orchestrator.Rules.SetAsides;

namespace Ica.Orchestrator.Mechanisms.Offers;

/// <summary>Where a sale stands when a round is planned.</summary>
/// <param name="Prices">Prices that nearly clear the main economy's bids.</param>
/// <param name="Provisional">The best allocation of the bids that was found.</param>
internal sealed record Position(Market Market, double[] Prices, Allocation Provisional, Standing Standing)
{
    // A marginal economy's prices are one step from the main one's.
    private const double MarginalStepSize = 0.4;
    private const double MarginalSmoothing = 0.01;

    /// <summary>The share of the welfare that the main economy may still gain; infinite without a bound.</summary>
    public double Gap => (Standing.WelfareBound ?? double.PositiveInfinity) / Standing.Welfare - 1;

    public static Position Of(Market market, double[] prices)
    {
        var found = SoftAllocation.BestOfBids(market);
        var provisional = GroupLimits.Trim(market.History.Sale, found, BidOnFound);
        var standing = new Standing(market.WelfareOf(provisional), WelfareBound.Of(market));
        return new Position(market, prices, provisional, standing);

        double BidOnFound(int bidder) => market.Bidders[bidder].BidOn(found[bidder]);
    }

    /// <summary>The economies that decide the winners' payments, in turn and without end.</summary>
    public IEnumerable<Economy> MarginalsInRotation()
    {
        int[] winners = [.. Market.Bidders.Where(MayWin).Select(bidder => bidder.Number)];
        var hasMarginals = winners.Length > 0 && Market.Bidders.Count > 1;
        for (var turn = Market.Random.Below(Market.Bidders.Count); ; turn++)
            yield return hasMarginals ? Economy.Without(winners[turn % winners.Length]) : Economy.Main;

        bool MayWin(KnownBidder bidder) =>
            !Provisional[bidder.Number].IsEmpty || bidder.KnownSurplus(Prices, Market.Supply) > 0;
    }

    public double[] PricesIn(Economy economy)
    {
        if (economy == Economy.Main)
            return Prices;

        var step = new PriceStep(Market.MembersOf(economy), Market.Supply, Market.UnitValue);
        return step.From(Prices, MarginalStepSize, MarginalSmoothing);
    }
}

namespace Ica.Orchestrator.Mechanisms.Offers;

/// <summary>
/// At any prices p, no allocation has more welfare than s.p plus the sum of the bidders' best surpluses at p. A choice
/// from all goods tells a bidder's best surplus, provided that it chose its best bundle.
/// </summary>
internal static class WelfareBound
{
    /// <summary>Keeps a tight bound from falling below the welfare through floating-point sums.</summary>
    private const double RelativeNoise = 1e-12;

    /// <summary>The least bound over the rounds' prices. Null while a bidder has never chosen from all goods.</summary>
    public static double? Of(Market market)
    {
        var atReservePrices = new double[market.Goods];
        var least = market.EarlierPrices.Append(atReservePrices).Min(prices => At(prices, market));
        if (double.IsInfinity(least))
            return null;

        // Each stated value was rounded down, by less than the currency's unit.
        var rounding = market.Bidders.Count * market.History.Sale.Currency.Unit;
        return (market.ReserveOfSupply + least + rounding) * (1 + RelativeNoise);
    }

    private static double At(double[] prices, Market market)
    {
        var priceOfSupply = Bundle.FromCounts(market.Supply).Cost(prices);
        return priceOfSupply + market.Bidders.Sum(bidder => SurplusAtMost(prices, bidder));
    }

    private static double SurplusAtMost(double[] prices, KnownBidder bidder)
    {
        var mayWinNothing = !bidder.MostUnits.AsSpan().ContainsAnyExcept(0);
        return mayWinNothing ? 0 : bidder.SurplusCeiling(prices, bidder.MostUnits);
    }
}

using Ica.Solver.Bounds;

namespace Ica.Solver.Bids;

/// <summary>The prices of <see cref="PriceProgram"/> for XOR bids, in whole steps of money.</summary>
internal static class BidPrices
{
    /// <summary>How far the bound may stay above the relaxation's optimum, as a share of the highest bid.</summary>
    private const double Tolerance = 1e-4;

    /// <summary>The most that the whole supply may cost, so that sums of prices stay well within a long.</summary>
    private const double MostSupplyCost = 1e17;

    private const int BundlesPerDemand = 8;

    public static long[] Of(Bid[][] bids, int[] units, Budget budget)
    {
        double scale = Math.Max(1, bids.Max(HighestSurplus));
        var prices = PriceProgram.Solve(units, bids.Length, scale, Tolerance, (i, at) => Demand(bids[i], at), budget);

        var mostPerGood = MostSupplyCost / units.Length;
        return [.. prices.Select((price, g) => (long)Math.Min(price, mostPerGood / units[g]))];
    }

    private static long HighestSurplus(Bid[] bids) => bids.Select(bid => bid.Surplus).DefaultIfEmpty().Max();

    private static Report[] Demand(Bid[] bids, double[] prices)
    {
        var offers = bids.Select(bid => new Report(bid.Bundle, bid.Surplus)).Append(new(Bundle.Empty, 0));
        var byProfit = offers.OrderByDescending(offer => offer.Value - offer.Bundle.Cost(prices));
        return [.. byProfit.Take(BundlesPerDemand)];
    }
}

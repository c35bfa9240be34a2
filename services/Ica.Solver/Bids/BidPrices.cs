using System.Numerics;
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

    /// <summary>Bids of this width leave room in a long for their sums and their prices.</summary>
    private const int NarrowBits = 47;

    /// <summary>By how many bits the highest bid is too wide for a search in longs.</summary>
    public static int ExcessBits(Bid[][] bids) =>
        Math.Max(0, (int)bids.Max(Bid.HighestSurplus).GetBitLength() - NarrowBits);

    /// <summary>Any prices give a valid bound, so those of wide bids are found from their leading bits.</summary>
    public static BigInteger[] Of(Bid[][] bids, int[] units, Budget budget)
    {
        var shift = ExcessBits(bids);
        Report[][] offers = [.. bids.Select(own => LeadingBits(own, shift))];
        var scale = Math.Max(1, offers.Max(own => own.Max(offer => offer.Value)));
        var prices = PriceProgram.Solve(units, bids.Length, scale, Tolerance, (i, at) => Demand(offers[i], at), budget);

        var mostPerGood = MostSupplyCost / units.Length;
        return [.. prices.Select((price, g) => new BigInteger(Math.Min(price, mostPerGood / units[g])) << shift)];
    }

    private static Report[] LeadingBits(Bid[] bids, int shift) =>
        [.. bids.Select(bid => new Report(bid.Bundle, (long)(bid.Surplus >> shift))), new(Bundle.Empty, 0)];

    private static Report[] Demand(Report[] offers, double[] prices)
    {
        var byProfit = offers.OrderByDescending(offer => offer.Value - offer.Bundle.Cost(prices));
        return [.. byProfit.Take(BundlesPerDemand)];
    }
}

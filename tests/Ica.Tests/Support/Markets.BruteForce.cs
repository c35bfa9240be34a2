using Ica.Core.Models;
using Ica.Solver.Problems;

namespace Ica.Tests.Support;

// The answers to small problems, by trying everything.
internal static partial class Markets
{
    /// <summary>In dictionary order of their counts.</summary>
    public static Bundle[] AllBundles(Catalogue catalogue)
    {
        var allCounts = new List<int[]> { Array.Empty<int>() };
        foreach (var units in catalogue.Units)
            allCounts = [.. allCounts.SelectMany(counts => WithOneMoreGood(counts, units))];

        return [.. allCounts.Select(counts => Core.Bundle.FromCounts(counts))];
    }

    /// <summary>The best objective over all allocations; minus infinity if there is none.</summary>
    public static double BruteForce(Market market, Problem problem)
    {
        var options = problem.Economy.Select(bidder => OptionsOf(bidder, market, problem)).ToArray();
        return BestOfTheRest([]);

        // The first bidders of the economy have taken a bundle each.
        double BestOfTheRest(Bundle[] taken)
        {
            if (!market.Catalogue.Supplies(taken))
                return double.NegativeInfinity;

            var next = taken.Length;
            if (next == problem.Economy.Length)
                return 0;

            var model = market.Bidders[problem.Economy[next]].Model;
            var best = double.NegativeInfinity;
            foreach (var bundle in options[next])
            {
                var surplus = model.Value(bundle) - bundle.Cost(market.Catalogue.ReservePrices);
                best = Math.Max(best, surplus + BestOfTheRest([.. taken, bundle]));
            }

            return best;
        }
    }

    private static IEnumerable<int[]> WithOneMoreGood(int[] counts, int units)
    {
        for (var count = 0; count <= units; count++)
            yield return [.. counts, count];
    }

    /// <summary>The bundles that a bidder may win.</summary>
    private static Bundle[] OptionsOf(int position, Market market, Problem problem)
    {
        var bidder = market.Bidders[position];
        var excluded = problem.Excluded[position];

        var candidates = bidder.Model switch
        {
            XorBids xor => xor.Bids.Select(bid => bid.Bundle).Append(Core.Bundle.Empty),
            OrBids bids => AllBundles(market.Catalogue).Where(bundle => bundle.IsEmpty || bids.Value(bundle) > 0),
            _ => AllBundles(market.Catalogue),
        };
        return [.. candidates.Where(bundle => bidder.Limits.Allow(bundle) && !excluded.Contains(bundle))];
    }
}

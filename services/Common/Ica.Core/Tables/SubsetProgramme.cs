using System.Runtime.CompilerServices;

namespace Ica.Core.Tables;

/// <summary>An optimal allocation as bundle indices, and the optimal welfare without each bidder in turn.</summary>
internal readonly record struct OptimumWithMarginals(int[] Bundles, double[] WelfareWithout);

/// <summary>
/// The exact dynamic programme over bundles. With W(s) the best welfare of some bidders from the supply s, one more
/// bidder with values v makes it W'(s) = max over t within s of v(t) + W(s - t).
/// A value table holds minus infinity for a bundle that the bidder may not get.
/// </summary>
internal sealed class SubsetProgramme(BundleSpace space)
{
    private readonly WelfareStep step = new(space);

    /// <summary>The bundle of each bidder in an optimal allocation, or null if the tables allow none.</summary>
    public int[]? Allocate(IReadOnlyList<double[]> tables, CancellationToken cancel) =>
        TraceBack(tables, WelfareBeforeEach(tables, cancel));

    public OptimumWithMarginals AllocateWithMarginals(IReadOnlyList<double[]> tables, CancellationToken cancel)
    {
        var before = WelfareBeforeEach(tables, cancel);
        var after = WelfareBeforeEach([.. tables.Reverse()], cancel);
        after.Reverse();

        double[] welfareWithout = [.. before.Zip(after, BestDivision)];
        return new OptimumWithMarginals(TraceBack(tables, before)!, welfareWithout);
    }

    /// <summary>The best welfare from dividing the whole supply between two groups of bidders.</summary>
    private double BestDivision(double[] first, double[] second) =>
        Enumerable.Range(0, space.Size).Max(share => first[share] + second[space.Full - share]);

    /// <summary>For each bidder, the table W of the bidders before it.</summary>
    private List<double[]> WelfareBeforeEach(IReadOnlyList<double[]> tables, CancellationToken cancel)
    {
        var ofNobody = new double[space.Size];
        List<double[]> welfare = [ofNobody];
        for (var bidder = 0; bidder < tables.Count - 1; bidder++)
        {
            var values = WithFreeDisposal(tables[bidder]);
            var next = bidder == 0 ? values.BestWithin : step.AddBidder(values.Undominated, welfare[bidder], cancel);
            welfare.Add(next);
        }

        return welfare;
    }

    /// <summary>From the last bidder to the first, each takes what is best for it and those before.</summary>
    private int[]? TraceBack(IReadOnlyList<double[]> tables, List<double[]> welfareBefore)
    {
        var bundles = new int[tables.Count];
        var left = space.Full;
        for (var bidder = tables.Count - 1; bidder >= 0; bidder--)
        {
            var best = double.NegativeInfinity;
            foreach (var own in space.Within(left))
            {
                var total = tables[bidder][own] + welfareBefore[bidder][left - own];
                if (total > best)
                {
                    best = total;
                    bundles[bidder] = own;
                }
            }

            if (double.IsNegativeInfinity(best))
                return null;
            left -= bundles[bidder];
        }

        return bundles;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private DisposalTables WithFreeDisposal(double[] table)
    {
        var bestWithin = (double[])table.Clone();
        var undominated = (double[])table.Clone();

        // Good by good: bestWithin(s) = max(bestWithin(s), bestWithin(s with a unit less)).
        for (var good = 0; good < space.Units.Length; good++)
        {
            var stride = space.Strides[good];
            var period = space.SizeThrough(good);
            for (var start = 0; start < table.Length; start += period)
            {
                for (var index = start + stride; index < start + period; index++)
                {
                    if (bestWithin[index - stride] >= bestWithin[index])
                    {
                        bestWithin[index] = bestWithin[index - stride];
                        undominated[index] = double.NegativeInfinity;
                    }
                }
            }
        }

        return new DisposalTables(bestWithin, undominated);
    }

    /// <param name="BestWithin">For each bundle, the best value of a bundle within it.</param>
    /// <param name="Undominated">The values, with minus infinity where a smaller bundle is worth as much.</param>
    private readonly record struct DisposalTables(double[] BestWithin, double[] Undominated);
}

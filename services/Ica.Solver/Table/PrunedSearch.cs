using System.Runtime.CompilerServices;
using Ica.Core.Tables;
using Ica.Solver.Bounds;

namespace Ica.Solver.Table;

/// <summary>
/// Finds the allocation that loses least against the price bound (see <see cref="PriceProgram"/>). No bundle in it has more
/// slack than that loss, so a depth-first search over the bundles with little slack is exact. The allowance widens until it is.
/// </summary>
internal sealed class PrunedSearch(
    BundleSpace space,
    ValueTable[] tables,
    HashSet<int>[] excluded,
    double[] prices,
    long workLimit
)
{
    private const int MostCandidates = 300_000;

    // Counts are packed into bit fields with a guard bit each, so one subtraction tests all goods.
    private readonly int[] shifts =
    [
        .. space.Units.Select((_, g) => space.Units[..g].Sum(units => int.Log2(units) + 2)),
    ];
    private readonly int[] chosen = new int[tables.Length];
    private (int Bidder, Candidate[] Candidates, ulong[] Packed)[] levels = [];
    private ulong guards;
    private double allowance;
    private double bestLoss = double.PositiveInfinity;
    private int[]? best;
    private long work;

    /// <summary>Each bidder's bundle index, or null if pruning did not pay.</summary>
    public int[]? Run(CancellationToken cancel)
    {
        double[] highest = [.. tables.Select((table, k) => table.HighestProfit(prices, excluded[k]))];
        if (highest.Any(double.IsNegativeInfinity))
            return null;
        var (worth, scale) = (
            space.BundleAt(space.Full).Cost(prices),
            Math.Max(1e-30, tables.Max(table => table.Magnitude))
        );
        for (var g = 0; g < shifts.Length; g++)
            guards |= 1UL << (shifts[g] + int.Log2(space.Units[g]) + 1);

        for (allowance = 0.002 * scale; allowance < 100 * scale; allowance = Math.Min(2 * allowance, bestLoss))
        {
            cancel.ThrowIfCancellationRequested();
            var lists = tables
                .Select((table, k) => table.Candidates(highest[k], allowance + 1e-9 * scale, excluded[k]))
                .ToArray();
            if (lists.Sum(list => list.Count) > MostCandidates)
                return null;
            levels =
            [
                .. lists
                    .Index()
                    .OrderBy(entry => entry.Item.Count)
                    .Select(entry =>
                    {
                        Candidate[] sorted = [.. entry.Item.OrderBy(candidate => candidate.Slack)];
                        return (entry.Index, sorted, Array.ConvertAll(sorted, candidate => Pack(candidate.Index)));
                    }),
            ];
            Descend(0, Pack(space.Full) | guards, 0, worth);
            if (work > workLimit)
                return null;
            if (bestLoss <= allowance)
                return best;
        }

        return null;
    }

    private ulong Pack(int index)
    {
        var packed = 0UL;
        for (var g = 0; g < shifts.Length; g++)
        {
            (index, var count) = int.DivRem(index, space.Units[g] + 1);
            packed |= (ulong)count << shifts[g];
        }

        return packed;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Descend(int depth, ulong left, double slack, double unsold)
    {
        if (depth == levels.Length)
        {
            if (slack + unsold < bestLoss)
                (bestLoss, best) = (slack + unsold, [.. chosen]);
            return;
        }

        var (bidder, candidates, packed) = levels[depth];
        var k = 0;
        for (
            ;
            k < packed.Length && slack + candidates[k].Slack <= allowance && slack + candidates[k].Slack < bestLoss;
            k++
        )
        {
            if (((left - packed[k]) & guards) != guards)
                continue;
            chosen[bidder] = candidates[k].Index;
            Descend(depth + 1, left - packed[k], slack + candidates[k].Slack, unsold - candidates[k].Cost);
            if (work > workLimit)
                return;
        }

        work += k + 4;
    }
}

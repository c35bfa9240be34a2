using System.Runtime.CompilerServices;
using Ica.Core.Tables;
using Ica.Solver.Bounds;

namespace Ica.Solver.Table;

/// <summary>
/// Finds the allocation that loses least against the price bound (see <see cref="PriceProgram"/>). No bundle in it has
/// more slack than that loss, so a depth-first search over the bundles with little slack is exact. The allowance for
/// slack widens until it is.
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

    /// <summary>What entering a level costs, in candidates looked at.</summary>
    private const int WorkPerDescent = 4;

    // In multiples of the largest value.
    private const double FirstAllowance = 0.002;
    private const double MostAllowance = 100;
    private const double RoundingMargin = 1e-9;

    private readonly CountPacking packing = new(space.Units);
    private readonly int[] chosen = new int[tables.Length];
    private Level[] levels = [];
    private double allowance;
    private double bestLoss = double.PositiveInfinity;
    private int[]? best;
    private long work;

    /// <summary>Each member's bundle index, or null if pruning did not pay.</summary>
    public int[]? Run(CancellationToken cancel)
    {
        double[] highestProfits = [.. tables.Select((table, member) => table.HighestProfit(prices, excluded[member]))];
        if (highestProfits.Any(double.IsNegativeInfinity))
            return null;

        var supply = packing.Pack(space.Full) | packing.Guards;
        var supplyCost = space.BundleAt(space.Full).Cost(prices);
        var scale = ValueTable.ScaleOf(tables);

        allowance = FirstAllowance * scale;
        while (allowance < MostAllowance * scale)
        {
            cancel.ThrowIfCancellationRequested();
            var candidates = CandidatesWithin(allowance + RoundingMargin * scale, highestProfits);
            if (candidates.Sum(ofMember => ofMember.Count) > MostCandidates)
                return null;

            levels = FewestCandidatesFirst(candidates);
            Descend(depth: 0, supply, slack: 0, supplyCost);
            if (work > workLimit)
                return null;
            if (bestLoss <= allowance)
                return best;

            allowance = Math.Min(2 * allowance, bestLoss);
        }

        return null;
    }

    private List<Candidate>[] CandidatesWithin(double slack, double[] highestProfits) =>
        [.. tables.Select((table, member) => table.Candidates(highestProfits[member], slack, excluded[member]))];

    private Level[] FewestCandidatesFirst(List<Candidate>[] candidates)
    {
        var members = Enumerable.Range(0, candidates.Length).OrderBy(member => candidates[member].Count);
        return [.. members.Select(member => LevelOf(member, candidates[member]))];
    }

    private Level LevelOf(int member, List<Candidate> candidates)
    {
        Candidate[] bySlack = [.. candidates.OrderBy(candidate => candidate.Slack)];
        var packedCounts = Array.ConvertAll(bySlack, candidate => packing.Pack(candidate.Index));
        return new Level(member, bySlack, packedCounts);
    }

    /// <summary>An allocation's loss is its bundles' slack plus the cost of the unsold units.</summary>
    /// <param name="unsold">The packed counts that the levels above have left, with the guard bits set.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Descend(int depth, ulong unsold, double slack, double unsoldCost)
    {
        if (depth == levels.Length)
        {
            KeepIfBest(slack + unsoldCost);
            return;
        }

        var (member, candidates, packedCounts) = levels[depth];
        var guards = packing.Guards;
        int rank;
        for (rank = 0; rank < packedCounts.Length; rank++)
        {
            var totalSlack = slack + candidates[rank].Slack;
            var isPromising = totalSlack <= allowance && totalSlack < bestLoss;
            if (!isPromising)
                break;

            var left = unsold - packedCounts[rank];
            var exceedsSupply = (left & guards) != guards;
            if (exceedsSupply)
                continue;

            chosen[member] = candidates[rank].Index;
            Descend(depth + 1, left, totalSlack, unsoldCost - candidates[rank].Cost);
            if (work > workLimit)
                return;
        }

        work += rank + WorkPerDescent;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void KeepIfBest(double loss)
    {
        if (loss < bestLoss)
        {
            bestLoss = loss;
            best = [.. chosen];
        }
    }

    /// <summary>One member's candidates, those with the least slack first.</summary>
    private readonly record struct Level(int Member, Candidate[] Candidates, ulong[] PackedCounts);
}

using System.Numerics;
using System.Runtime.CompilerServices;
using Ica.Solver.Bids.Packings;

namespace Ica.Solver.Bids.Cuts;

/// <summary>Of bids that exclude each other in pairs, at most one wins.</summary>
internal sealed class CliqueCuts(Packing packing, Effort effort)
{
    private const double LeastValue = 1e-6;
    private const double LeastViolation = 0.02;
    private const int WordBits = 64;

    private readonly int words = (packing.ColumnCount + WordBits - 1) / WordBits;

    /// <summary>As sets of bits, made when first needed.</summary>
    private readonly ulong[]?[] rivalsOf = new ulong[packing.ColumnCount][];

    private readonly ulong[]?[] membersOf = new ulong[packing.Rows.Length][];

    /// <summary>Grows a clique from each fractional column, and fills it up with the most profitable others.</summary>
    public List<Row> Separate(double[] values, double[] profits)
    {
        int[] all = [.. Enumerable.Range(0, packing.ColumnCount)];
        int[] support = [.. all.Where(j => values[j] > LeastValue).OrderByDescending(j => values[j])];
        int[] byProfit = [.. all.OrderByDescending(j => profits[j])];
        var cuts = new List<Row>();
        var seen = new HashSet<long>();
        foreach (var seed in support)
        {
            if (values[seed] > 1 - LeastValue || effort.IsOutOfTime)
                continue;

            List<int> clique = [seed];
            ulong[] common = [.. RivalsOf(seed)];
            GrowByPromise(clique, common, support, values);
            var isViolated = clique.Sum(j => values[j]) > 1 + LeastViolation;
            if (!isViolated || !seen.Add(clique.Select(j => Rng.Derive(j, "clique") >> WordBits / 4).Sum()))
                continue;

            Fill(clique, common, byProfit);
            cuts.Add(Row.Cut([.. clique], Row.Ones(clique.Count), 1));
        }

        return cuts;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool Has(ulong[] set, int j) => (set[j / WordBits] >> j & 1) != 0;

    /// <summary>Each time takes the column that keeps the most value within reach, its own counting double.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void GrowByPromise(List<int> clique, ulong[] common, int[] support, double[] values)
    {
        const int MostCompared = 12;
        var open = new List<int>(support);
        while (true)
        {
            open.RemoveAll(j => !Has(common, j));
            if (open.Count == 0)
                return;

            var best = open[0];
            var bestPromise = 0.0;
            for (var k = 0; k < Math.Min(open.Count, MostCompared); k++)
            {
                var rivals = RivalsOf(open[k]);
                var promise = 2 * values[open[k]];
                foreach (var j in open)
                    promise += Has(rivals, j) ? values[j] : 0;
                effort.Add(2 * open.Count);
                if (promise <= bestPromise)
                    continue;

                best = open[k];
                bestPromise = promise;
            }

            Join(clique, common, best);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Fill(List<int> clique, ulong[] common, int[] candidates)
    {
        foreach (var j in candidates)
        {
            if (Has(common, j))
                Join(clique, common, j);
        }

        effort.Add(candidates.Length);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Join(List<int> clique, ulong[] common, int j)
    {
        clique.Add(j);
        var rivals = RivalsOf(j);
        for (var word = 0; word < common.Length; word++)
            common[word] &= rivals[word];
        effort.Add(words);
    }

    private ulong[] RivalsOf(int j) => rivalsOf[j] ??= FindRivals(j);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ulong[] FindRivals(int j)
    {
        var rivals = new ulong[words];
        foreach (var entry in packing.Entries[j])
        {
            var row = packing.Rows[entry.Row];
            var excluded =
                row.Limit == 1
                    ? membersOf[entry.Row] ??= NeedingOver(row, 0)
                    : NeedingOver(row, row.Limit - entry.Count);
            for (var word = 0; word < rivals.Length; word++)
                rivals[word] |= excluded[word];
        }

        rivals[j / WordBits] &= BitOperations.RotateLeft(~1UL, j);
        return rivals;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ulong[] NeedingOver(Row row, int room)
    {
        var set = new ulong[words];
        for (var k = 0; k < row.Columns.Length; k++)
            set[row.Columns[k] / WordBits] |= (row.Counts[k] > room ? 1UL : 0) << row.Columns[k];
        effort.Add(row.Columns.Length);
        return set;
    }
}

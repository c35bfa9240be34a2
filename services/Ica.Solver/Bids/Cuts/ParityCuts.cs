using System.Collections;
using Ica.Solver.Bids.Packings;

namespace Ica.Solver.Bids.Cuts;

/// <summary>
/// Half the sum of some rows, rounded down (Caprara and Fischetti 1996). It cuts where the limits add up to an odd
/// number while the counts of the fractional columns are even, and elimination modulo 2 finds such sums.
/// </summary>
internal static class ParityCuts
{
    private const double Tolerance = 1e-6;

    /// <summary>A sum with a slack of 1 cuts nothing off.</summary>
    private const double MostSlack = 0.9;

    /// <summary>Keeps cuts of cuts far from overflow.</summary>
    private const int MostLimit = 10_000;

    private const int MostCuts = 100;

    /// <param name="values">By variable.</param>
    public static List<Row> Separate(Packing packing, double[] values, Effort effort)
    {
        var columns = Enumerable.Range(0, packing.ColumnCount);
        var fractional = columns.Where(j => values[j] is > Tolerance and < 1 - Tolerance);
        int[] support = [.. fractional.OrderByDescending(j => values[j])];
        var sums = SingleRows(packing, values, support);
        var found = new List<Candidate>();
        var isUsed = new bool[sums.Count];
        for (var place = 0; place < support.Length && !effort.IsOutOfTime; place++)
        {
            Eliminate(place, sums, isUsed);
            effort.Add(10L * sums.Count);
        }

        foreach (var sum in sums.Where(sum => sum.IsOdd))
        {
            var slack = Members(sum.Rows).Sum(i => values[packing.ColumnCount + i]);
            slack += Members(sum.OddColumns).Sum(place => values[support[place]]);
            if (slack < MostSlack)
                found.Add(new(Members(sum.Rows), slack));
        }

        var best = found.OrderBy(candidate => candidate.Rows.Count / (1 - candidate.Slack)).Take(MostCuts);
        var cuts = best.Select(candidate => Halve(packing, candidate.Rows, values, effort));
        return [.. cuts.Where(cut => cut.Limit <= MostLimit)];
    }

    private static List<int> Members(BitArray set)
    {
        var members = new List<int>();
        for (var k = 0; k < set.Length; k++)
        {
            if (set[k])
                members.Add(k);
        }

        return members;
    }

    /// <summary>The tightest first, and then the shortest.</summary>
    private static List<RowSum> SingleRows(Packing packing, double[] values, int[] support)
    {
        var places = packing.Numbering(support);
        var sums = new List<RowSum>();
        var nearlyTight = Enumerable.Range(0, packing.Rows.Length).Where(i => Slack(i) < MostSlack);
        foreach (var i in nearlyTight.OrderBy(i => Slack(i) + Tolerance * packing.Rows[i].Limit))
        {
            var row = packing.Rows[i];
            var sum = new RowSum(new(packing.Rows.Length), new(support.Length)) { IsOdd = row.Limit % 2 == 1 };
            sum.Rows[i] = true;
            sum.IsTight = Slack(i) < Tolerance;
            for (var k = 0; k < row.Columns.Length; k++)
            {
                var j = row.Columns[k];
                if (row.Counts[k] % 2 == 1 && places[j] >= 0)
                    sum.OddColumns[places[j]] = true;
                sum.IsOdd ^= row.Counts[k] % 2 == 1 && values[j] >= 1 - Tolerance;
            }

            if (sum.OddColumns.HasAnySet())
                sums.Add(sum);
        }

        return sums;

        double Slack(int i) => values[packing.ColumnCount + i];
    }

    private static void Eliminate(int place, List<RowSum> sums, bool[] isUsed)
    {
        var pivot = 0;
        while (pivot < sums.Count && (isUsed[pivot] || !sums[pivot].IsTight || !sums[pivot].OddColumns[place]))
            pivot++;
        if (pivot == sums.Count)
            return;

        isUsed[pivot] = true;
        foreach (var sum in sums)
        {
            if (sum.OddColumns[place] && sum != sums[pivot])
                sum.Add(sums[pivot]);
        }
    }

    /// <summary>A column at 1 with an odd count brings its own bound into the sum.</summary>
    private static Row Halve(Packing packing, List<int> rows, double[] values, Effort effort)
    {
        var totals = new int[packing.ColumnCount];
        var limit = 0;
        foreach (var row in rows.Select(i => packing.Rows[i]))
        {
            limit += row.Limit;
            for (var k = 0; k < row.Columns.Length; k++)
                totals[row.Columns[k]] += row.Counts[k];
            effort.Add(row.Columns.Length);
        }

        var columns = new List<int>();
        var counts = new List<int>();
        for (var j = 0; j < totals.Length; j++)
        {
            var ownBound = values[j] >= 1 - Tolerance ? totals[j] % 2 : 0;
            limit += ownBound;
            if (totals[j] + ownBound < 2)
                continue;

            columns.Add(j);
            counts.Add((totals[j] + ownBound) / 2);
        }

        return Row.Cut([.. columns], [.. counts], limit / 2);
    }

    private sealed record Candidate(List<int> Rows, double Slack);

    private sealed class RowSum(BitArray rows, BitArray oddColumns)
    {
        public BitArray Rows => rows;

        public BitArray OddColumns => oddColumns;

        public bool IsOdd { get; set; }

        public bool IsTight { get; set; }

        public void Add(RowSum other)
        {
            rows.Xor(other.Rows);
            oddColumns.Xor(other.OddColumns);
            IsOdd ^= other.IsOdd;
        }
    }
}

using System.Runtime.CompilerServices;

namespace Ica.Solver.Bids.Packings;

/// <summary>
/// Makes a packing smaller and splits it. Its weights must not be negative, and no row may need filling.
/// </summary>
internal static class Presolve
{
    /// <summary>Looking for dominated columns is quadratic at worst, so it stops here.</summary>
    private const long MostComparisons = 100_000_000;

    /// <summary>Leaves out each column that can be swapped for a rival that weighs as much and needs no more.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Packing WithoutDominated(Packing packing, Budget budget)
    {
        var domain = new Domain(packing);
        var keptByRow = new List<int>?[packing.Rows.Length];
        var signatures = new ulong[packing.ColumnCount];
        var needs = new int[packing.Rows.Length];
        var comparisons = 0L;
        foreach (var j in HeaviestFirst(packing))
        {
            if (comparisons > MostComparisons || budget.IsSpent)
                break;

            var entries = packing.Entries[j];
            foreach (var entry in entries)
            {
                needs[entry.Row] = entry.Count;
                signatures[j] |= 1UL << entry.Row;
                comparisons += keptByRow[entry.Row]?.Count ?? 0;
            }

            if (IsDominated(packing, j, keptByRow, signatures, needs))
                domain.AtMost(j, 0);
            else if (entries.Length > 0)
                (keptByRow[ShortestRow(packing, entries)] ??= []).Add(j);

            foreach (var entry in entries)
                needs[entry.Row] = 0;
        }

        return domain.Remainder();
    }

    /// <summary>The parts that share no row.</summary>
    public static List<Packing> Components(Packing packing)
    {
        var components = new List<Packing>();
        var numbering = packing.Numbering([]);
        var isRowSeen = new bool[packing.Rows.Length];
        for (var first = 0; first < packing.ColumnCount; first++)
        {
            if (numbering[first] < 0)
                components.Add(ComponentOf(packing, first, numbering, isRowSeen));
        }

        return components;
    }

    private static int[] HeaviestFirst(Packing packing)
    {
        int[] columns = [.. Enumerable.Range(0, packing.ColumnCount)];
        Array.Sort(columns, Compare);
        return columns;

        int Compare(int first, int second)
        {
            var byWeight = packing.Weights[second].CompareTo(packing.Weights[first]);
            return byWeight != 0 ? byWeight : first - second;
        }
    }

    private static Packing ComponentOf(Packing packing, int first, int[] numbering, bool[] isRowSeen)
    {
        List<int> columns = [first];
        var rows = new List<int>();
        numbering[first] = 0;
        for (var next = 0; next < columns.Count; next++)
        {
            foreach (var entry in packing.Entries[columns[next]])
            {
                if (isRowSeen[entry.Row])
                    continue;

                isRowSeen[entry.Row] = true;
                rows.Add(entry.Row);
                foreach (var j in packing.Rows[entry.Row].Columns)
                {
                    if (numbering[j] >= 0)
                        continue;

                    numbering[j] = columns.Count;
                    columns.Add(j);
                }
            }
        }

        rows.Sort();
        return new(
            [.. columns.Select(j => packing.Ids[j])],
            [.. columns.Select(j => packing.Weights[j])],
            [.. rows.Select(i => packing.Rows[i].Renumbered(numbering))]
        );
    }

    private static int ShortestRow(Packing packing, Entry[] entries)
    {
        var shortest = entries[0].Row;
        foreach (var entry in entries)
        {
            if (packing.Rows[entry.Row].Columns.Length < packing.Rows[shortest].Columns.Length)
                shortest = entry.Row;
        }

        return shortest;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool IsDominated(Packing packing, int j, List<int>?[] keptByRow, ulong[] signatures, int[] needs)
    {
        var otherRows = ~signatures[j];
        foreach (var entry in packing.Entries[j])
        {
            if (keptByRow[entry.Row] is not { } heavier)
                continue;

            foreach (var k in heavier)
            {
                if ((signatures[k] & otherRows) == 0 && IsSmallerRival(packing, k, needs))
                    return true;
            }
        }

        return false;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsSmallerRival(Packing packing, int column, int[] needs)
    {
        var isRival = false;
        foreach (var entry in packing.Entries[column])
        {
            if (entry.Count > needs[entry.Row])
                return false;
            isRival |= entry.Count + needs[entry.Row] > packing.Rows[entry.Row].Limit;
        }

        return isRival;
    }
}

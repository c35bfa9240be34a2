using Ica.Solver.Bids.Packings;

namespace Ica.Solver.Bids.Simplex;

/// <summary>
/// A basis by bid ids and row keys, so that it can start a related packing. Any basis is a valid start.
/// </summary>
internal sealed record Basis(HashSet<int> BasicIds, HashSet<long> TightKeys)
{
    private const double LeastPivot = 1e-6;

    public static Basis Of(Packing packing, BasisInverse inverse)
    {
        var columns = inverse.Basic.Take(inverse.LineCount).Where(variable => variable < packing.ColumnCount);
        var rows = inverse.Tight.Take(inverse.SlotCount);
        return new([.. columns.Select(j => packing.Ids[j])], [.. rows.Select(i => packing.Rows[i].Key)]);
    }

    /// <summary>
    /// Gauss-Jordan elimination, short columns first. It leaves out what would make the basis singular.
    /// </summary>
    public void Invert(Packing packing, BasisInverse inverse, Effort effort)
    {
        inverse.Clear(Math.Min(TightKeys.Count, packing.Rows.Length));
        for (var i = 0; i < packing.Rows.Length; i++)
        {
            if (TightKeys.Contains(packing.Rows[i].Key))
                inverse.AddRow(i);
        }

        var direction = new double[packing.Rows.Length];
        var columns = Enumerable.Range(0, packing.ColumnCount).Where(j => BasicIds.Contains(packing.Ids[j]));
        foreach (var j in columns.OrderBy(j => packing.Entries[j].Length).TakeWhile(_ => !effort.IsOutOfTime))
        {
            inverse.Direction(j, direction);
            var line = SlackWithLargestPivot(packing, inverse, direction);
            if (line >= 0)
                inverse.Pivot(line, j, direction);
        }

        inverse.Age = 0;
    }

    private static int SlackWithLargestPivot(Packing packing, BasisInverse inverse, double[] direction)
    {
        var best = -1;
        var largest = LeastPivot;
        for (var line = 0; line < inverse.LineCount; line++)
        {
            if (inverse.Basic[line] < packing.ColumnCount || Math.Abs(direction[line]) <= largest)
                continue;

            best = line;
            largest = Math.Abs(direction[line]);
        }

        return best;
    }
}

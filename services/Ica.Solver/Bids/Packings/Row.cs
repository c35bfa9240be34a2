using System.Runtime.CompilerServices;

namespace Ica.Solver.Bids.Packings;

internal enum RowKind
{
    Good,
    Bidder,

    /// <summary>Follows from the other rows, for whole bids.</summary>
    Cut,
}

/// <summary>The winning columns' counts, which are positive, add up to between Least and Limit.</summary>
/// <param name="Key">The same in all problems of a market. A cut has a negative one of its own.</param>
internal sealed record Row(RowKind Kind, long Key, int[] Columns, int[] Counts, int Limit, int Least = 0)
{
    private static long lastCutKey;

    public bool CanBind => Least > 0 || Counts.Length > Limit || Counts.Select(count => (long)count).Sum() > Limit;

    public static Row Cut(int[] columns, int[] counts, int limit) =>
        new(RowKind.Cut, Interlocked.Decrement(ref lastCutKey), columns, counts, limit);

    public static int[] Ones(int length)
    {
        var ones = new int[length];
        Array.Fill(ones, 1);
        return ones;
    }

    /// <param name="newColumns">The new number of each column, or -1 to leave it out.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Row Renumbered(int[] newColumns)
    {
        var columns = new List<int>(Columns.Length);
        var counts = new List<int>(Columns.Length);
        for (var k = 0; k < Columns.Length; k++)
        {
            if (newColumns[Columns[k]] < 0)
                continue;

            columns.Add(newColumns[Columns[k]]);
            counts.Add(Counts[k]);
        }

        return this with
        {
            Columns = [.. columns],
            Counts = [.. counts],
        };
    }
}

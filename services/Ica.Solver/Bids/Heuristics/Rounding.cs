using System.Runtime.CompilerServices;
using Ica.Solver.Bids.Packings;

namespace Ica.Solver.Bids.Heuristics;

/// <summary>
/// Takes columns while they fit: those of a fractional solution by falling value, and then the others.
/// </summary>
internal sealed class Rounding(Packing packing, Incumbent incumbent, Effort effort)
{
    private const double LeastValue = 1e-6;
    private const int WorkPerColumn = 8;

    private readonly int[] heaviestFirst = ByFallingCost(packing);
    private readonly int[] room = new int[packing.Rows.Length];
    private readonly bool[] isChosen = new bool[packing.ColumnCount];
    private readonly int[] support = new int[packing.ColumnCount];
    private readonly double[] keys = new double[packing.ColumnCount];
    private readonly List<int> chosen = [];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Offer(double[] values)
    {
        chosen.Clear();
        Array.Clear(isChosen);
        for (var i = 0; i < room.Length; i++)
            room[i] = packing.Rows[i].Limit;

        var count = 0;
        for (var j = 0; j < support.Length; j++)
        {
            if (values[j] <= LeastValue)
                continue;

            keys[count] = -values[j];
            support[count++] = j;
        }

        Array.Sort(keys, support, 0, count);
        TakeWhatFits(support.AsSpan(0, count));
        TakeWhatFits(heaviestFirst);
        incumbent.Offer(packing, chosen);
        effort.Add(WorkPerColumn * support.Length);
    }

    private static int[] ByFallingCost(Packing packing)
    {
        int[] columns = [.. Enumerable.Range(0, packing.ColumnCount)];
        Array.Sort([.. packing.Costs], columns);
        Array.Reverse(columns);
        return columns;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void TakeWhatFits(ReadOnlySpan<int> columns)
    {
        foreach (var j in columns)
        {
            if (isChosen[j] || !Fits(packing.Entries[j]))
                continue;

            isChosen[j] = true;
            chosen.Add(j);
            foreach (var entry in packing.Entries[j])
                room[entry.Row] -= entry.Count;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Fits(Entry[] entries)
    {
        foreach (var entry in entries)
        {
            if (entry.Count > room[entry.Row])
                return false;
        }

        return true;
    }
}

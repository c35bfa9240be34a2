using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Ica.Solver.Bids.Packings;

namespace Ica.Solver.Bids.Simplex;

/// <summary>
/// The dense inverse of a simplex basis. It has a line for each basic variable, and a slot for each tight row, which
/// is one whose slack is not basic. A row that is neither tight nor has its slack on a line is out of the program.
/// </summary>
internal sealed class BasisInverse(Packing packing, Effort effort)
{
    private const double Negligible = 1e-12;
    private const int FirstStride = 32;
    private const int CellsPerUnitOfWork = 3;

    private readonly int columnCount = packing.ColumnCount;
    private double[] cells = [];
    private int stride;

    public int LineCount { get; private set; }

    public int SlotCount { get; private set; }

    /// <summary>The pivots since it was last built, each of which adds rounding errors.</summary>
    public int Age { get; set; }

    /// <summary>The variable of each line.</summary>
    public int[] Basic { get; } = new int[packing.Rows.Length];

    /// <summary>The row of each slot.</summary>
    public int[] Tight { get; } = new int[packing.Rows.Length];

    /// <summary>By variable; -1 for none.</summary>
    public int[] LineOf { get; } = None(packing.VariableCount);

    /// <summary>By row; -1 for none.</summary>
    public int[] SlotOf { get; } = None(packing.Rows.Length);

    /// <summary>The squared length of each line, for steepest-edge pricing.</summary>
    public double[] Norms { get; } = new double[packing.Rows.Length];

    /// <summary>The slots and the zeros that fill their last vector.</summary>
    private int Width => (SlotCount + Vector<double>.Count - 1) & -Vector<double>.Count;

    public Span<double> Line(int line) => cells.AsSpan(line * stride, Width);

    public bool Holds(int row) => SlotOf[row] >= 0 || LineOf[columnCount + row] >= 0;

    /// <summary>Makes room at once for a basis of this size.</summary>
    public void Clear(int expectedSize)
    {
        LineCount = 0;
        SlotCount = 0;
        Reserve(expectedSize, expectedSize);
        Array.Fill(LineOf, -1);
        Array.Fill(SlotOf, -1);
    }

    public void CopyFrom(BasisInverse other)
    {
        LineCount = 0;
        SlotCount = other.SlotCount;
        Reserve(other.LineCount, Width);
        LineCount = other.LineCount;
        Age = other.Age;
        other.Basic.CopyTo(Basic, 0);
        other.Tight.CopyTo(Tight, 0);
        other.LineOf.CopyTo(LineOf, 0);
        other.SlotOf.CopyTo(SlotOf, 0);
        other.Norms.CopyTo(Norms, 0);
        for (var line = 0; line < LineCount; line++)
            other.Line(line).CopyTo(Line(line));
        effort.Add(LineCount * Width / CellsPerUnitOfWork);
    }

    /// <summary>Brings a row into the program, with its slack basic.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddRow(int i)
    {
        Reserve(LineCount + 1, Width);
        var added = LineCount++;
        Place(columnCount + i, added);
        Line(added).Clear();
        Norms[added] = 1;

        var row = packing.Rows[i];
        for (var k = 0; k < row.Columns.Length; k++)
        {
            var line = LineOf[row.Columns[k]];
            if (line >= 0)
                Norms[added] = 1 + Subtract(Line(added), row.Counts[k], Line(line));
        }
    }

    /// <summary>Takes out the row whose slack is on this line. The last line takes its place.</summary>
    public void RemoveLine(int line)
    {
        var slack = Basic[line];
        var last = --LineCount;
        Line(last).CopyTo(Line(line));
        Norms[line] = Norms[last];
        Place(Basic[last], line);
        LineOf[slack] = -1;
    }

    /// <summary>How much each basic variable falls as this one rises.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Direction(int variable, double[] direction)
    {
        Array.Clear(direction, 0, LineCount);
        if (variable >= columnCount)
        {
            AddSlot(SlotOf[variable - columnCount], 1, direction);
            return;
        }

        foreach (var entry in packing.Entries[variable])
        {
            if (SlotOf[entry.Row] >= 0)
                AddSlot(SlotOf[entry.Row], entry.Count, direction);
            else if (LineOf[columnCount + entry.Row] >= 0)
                direction[LineOf[columnCount + entry.Row]] += entry.Count;
        }
    }

    /// <summary>Adds the inverse times an amount per row to the values of the basic variables.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddProduct(double[] byRow, double[] values)
    {
        Span<double> bySlot = stackalloc double[Width];
        for (var slot = 0; slot < SlotCount; slot++)
            bySlot[slot] = byRow[Tight[slot]];

        var amounts = MemoryMarshal.Cast<double, Vector<double>>(bySlot);
        for (var line = 0; line < LineCount; line++)
        {
            var own = MemoryMarshal.Cast<double, Vector<double>>(Line(line));
            var sum = Vector<double>.Zero;
            for (var k = 0; k < own.Length; k++)
                sum += own[k] * amounts[k];

            var variable = Basic[line];
            values[variable] += Vector.Sum(sum) + (variable >= columnCount ? byRow[variable - columnCount] : 0);
        }

        effort.Add(LineCount * Width / CellsPerUnitOfWork);
    }

    /// <param name="direction">That of the entering variable.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Pivot(int pivotLine, int entering, double[] direction)
    {
        var leaving = Basic[pivotLine];
        if (leaving >= columnCount)
            OpenSlot(leaving - columnCount, pivotLine);

        LineOf[leaving] = -1;
        Place(entering, pivotLine);
        var source = Line(pivotLine);
        var factor = 1 / direction[pivotLine];
        var norm = 0.0;
        foreach (ref var cell in source)
        {
            cell *= factor;
            norm += cell * cell;
        }

        Norms[pivotLine] = norm;
        for (var line = 0; line < LineCount; line++)
        {
            if (line != pivotLine && Math.Abs(direction[line]) > Negligible)
                Norms[line] = Subtract(Line(line), direction[line], source) + (Basic[line] >= columnCount ? 1 : 0);
        }

        if (entering >= columnCount)
            CloseSlot(entering - columnCount);
        Age++;
    }

    private static int[] None(int length)
    {
        var places = new int[length];
        Array.Fill(places, -1);
        return places;
    }

    /// <summary>target -= times * source. Gives the target's new squared length.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Subtract(Span<double> target, double times, Span<double> source)
    {
        ref var to = ref Unsafe.As<double, Vector<double>>(ref MemoryMarshal.GetReference(target));
        ref var from = ref Unsafe.As<double, Vector<double>>(ref MemoryMarshal.GetReference(source));
        var length = target.Length / Vector<double>.Count;
        var factor = new Vector<double>(-times);
        var evenSquares = Vector<double>.Zero;
        var oddSquares = Vector<double>.Zero;
        for (nint k = 0; k < length; k++)
        {
            var result = Vector.MultiplyAddEstimate(factor, Unsafe.Add(ref from, k), Unsafe.Add(ref to, k));
            Unsafe.Add(ref to, k) = result;

            // Two sums take turns, so that neither waits for its last addition.
            var squares = Vector.MultiplyAddEstimate(result, result, evenSquares);
            evenSquares = oddSquares;
            oddSquares = squares;
        }

        effort.Add(target.Length / CellsPerUnitOfWork);
        return Vector.Sum(evenSquares + oddSquares);
    }

    private void Place(int variable, int line)
    {
        Basic[line] = variable;
        LineOf[variable] = line;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddSlot(int slot, double times, double[] direction)
    {
        var all = cells;
        var lines = direction.AsSpan(0, LineCount);
        for (int line = 0, cell = slot; line < lines.Length; line++, cell += stride)
            lines[line] += times * all[cell];
        effort.Add(LineCount);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void OpenSlot(int row, int ownLine)
    {
        if (SlotCount == Width)
        {
            Reserve(LineCount, Width + Vector<double>.Count);
            for (var line = 0; line < LineCount; line++)
                Vector<double>.Zero.CopyTo(cells, line * stride + SlotCount);
        }

        var slot = SlotCount++;
        Tight[slot] = row;
        SlotOf[row] = slot;
        cells[ownLine * stride + slot] = 1;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CloseSlot(int row)
    {
        var slot = SlotOf[row];
        var last = --SlotCount;
        for (var start = 0; start < LineCount * stride; start += stride)
        {
            cells[start + slot] = cells[start + last];
            cells[start + last] = 0;
        }

        Tight[slot] = Tight[last];
        SlotOf[Tight[slot]] = slot;
        SlotOf[row] = -1;
    }

    private void Reserve(int lines, int width)
    {
        if (width <= stride && lines * stride <= cells.Length)
            return;

        // An odd number of cache lines per line spreads a slot's cells over the cache.
        const int CacheLine = 8;
        var newStride = width <= stride ? stride : ((width + width / 4 + FirstStride) / CacheLine | 1) * CacheLine;
        var grown = new double[Math.Min(Basic.Length, lines + lines / 2 + FirstStride) * newStride];
        for (var line = 0; line < LineCount; line++)
            Line(line).CopyTo(grown.AsSpan(line * newStride));
        cells = grown;
        stride = newStride;
    }
}

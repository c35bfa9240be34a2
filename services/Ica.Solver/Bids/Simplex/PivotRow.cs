using System.Runtime.CompilerServices;
using Ica.Solver.Bids.Packings;

namespace Ica.Solver.Bids.Simplex;

/// <summary>One line of the simplex tableau, over the free columns and the slacks that are not basic.</summary>
internal sealed class PivotRow(Packing packing, BasisInverse inverse, Effort effort)
{
    private const double Negligible = 1e-12;

    private readonly int[] free = new int[packing.ColumnCount];
    private readonly int[] support = new int[packing.VariableCount];
    private readonly int[] rows = new int[packing.Rows.Length];
    private int freeCount;
    private int supportCount;
    private int rowCount;

    public ReadOnlySpan<int> FreeColumns => free.AsSpan(0, freeCount);

    public long FreeEntries { get; private set; }

    /// <summary>The variables whose coefficient is not 0.</summary>
    public ReadOnlySpan<int> Support => support.AsSpan(0, supportCount);

    /// <summary>By variable. Only those of the support mean anything.</summary>
    public double[] Coefficients { get; } = new double[packing.VariableCount];

    /// <summary>The line is the sum of the rows times these.</summary>
    public double[] Multipliers { get; } = new double[packing.Rows.Length];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Dot(Entry[] entries, double[] byRow)
    {
        var sum = 0.0;
        foreach (var entry in entries)
            sum += entry.Count * byRow[entry.Row];
        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ListFreeColumns(Domain domain)
    {
        freeCount = 0;
        FreeEntries = 0;
        for (var j = 0; j < free.Length; j++)
        {
            if (!domain.IsFree(j))
                continue;

            free[freeCount++] = j;
            FreeEntries += packing.Entries[j].Length;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Compute(int line)
    {
        var rowEntries = ReadMultipliers(line);
        var columnWork = FreeEntries + 8L * freeCount;
        var isByRows = rowEntries < columnWork;
        if (isByRows)
            SumRows();

        var lineOf = inverse.LineOf;
        var entries = packing.Entries;
        var coefficients = Coefficients;
        var count = supportCount;
        foreach (var j in FreeColumns)
        {
            if (!isByRows)
                coefficients[j] = Dot(entries[j], Multipliers);

            support[count] = j;
            count += (Math.Abs(coefficients[j]) > Negligible) & (lineOf[j] < 0) ? 1 : 0;
        }

        supportCount = count;
        effort.Add(Math.Min(rowEntries, columnWork) + 2 * freeCount);
    }

    /// <summary>Gives the number of entries in the rows that count.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private long ReadMultipliers(int line)
    {
        Array.Clear(Multipliers);
        supportCount = 0;
        rowCount = 0;
        var entryCount = 0L;
        var cells = inverse.Line(line);
        for (var slot = 0; slot < inverse.SlotCount; slot++)
        {
            if (Math.Abs(cells[slot]) <= Negligible)
                continue;

            var slack = packing.ColumnCount + inverse.Tight[slot];
            Coefficients[slack] = cells[slot];
            support[supportCount++] = slack;
            entryCount += Include(inverse.Tight[slot], cells[slot]);
        }

        var ownRow = inverse.Basic[line] - packing.ColumnCount;
        return ownRow < 0 ? entryCount : entryCount + Include(ownRow, 1);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Include(int row, double multiplier)
    {
        Multipliers[row] = multiplier;
        rows[rowCount++] = row;
        return packing.Rows[row].Columns.Length;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SumRows()
    {
        var coefficients = Coefficients;
        Array.Clear(coefficients, 0, packing.ColumnCount);
        foreach (var i in rows.AsSpan(0, rowCount))
        {
            var multiplier = Multipliers[i];
            var columns = packing.Rows[i].Columns;
            var counts = packing.Rows[i].Counts;
            for (var k = 0; k < columns.Length; k++)
                coefficients[columns[k]] += multiplier * counts[k];
        }
    }
}

using System.Numerics;
using System.Runtime.CompilerServices;

namespace Ica.Solver.Bids.Packings;

/// <summary>
/// Choose columns, which stand for bids, of the highest total weight within the rows. Its variables are the columns
/// and then the slack of each row, and all are whole numbers.
/// </summary>
internal sealed class Packing
{
    private const int BitsOfDouble = 52;

    /// <summary>Far beyond any sum of costs.</summary>
    private const double MostCost = 1e30;

    public Packing(int[] ids, BigInteger[] weights, Row[] rows)
    {
        Ids = ids;
        Weights = weights;
        Rows = rows;
        foreach (var weight in weights)
            Shift = Math.Max(Shift, (int)weight.GetBitLength());

        Costs = new double[ids.Length];
        for (var j = 0; j < ids.Length; j++)
            Costs[j] = ToCost(weights[j]);

        Entries = Transpose(rows, ids.Length);
        EntryCount = rows.Select(row => (long)row.Columns.Length).Sum();
    }

    /// <summary>The <see cref="Bid.Id"/> of each column.</summary>
    public int[] Ids { get; }

    public BigInteger[] Weights { get; }

    public Row[] Rows { get; }

    /// <summary>The ids of bids that win besides the chosen columns.</summary>
    public int[] Taken { get; init; } = [];

    /// <summary>An allocation's weight is this plus the weights of its columns.</summary>
    public BigInteger Offset { get; init; }

    /// <summary>The weights over 2^<see cref="Shift"/>, which is at most 1 in size.</summary>
    public double[] Costs { get; }

    public int Shift { get; }

    /// <summary>Those of each column, by ascending row.</summary>
    public Entry[][] Entries { get; }

    public long EntryCount { get; }

    public int ColumnCount => Ids.Length;

    public int VariableCount => Ids.Length + Rows.Length;

    /// <summary>No more than the sum of costs of any allocation that is heavier than this.</summary>
    public double CostToBeat(BigInteger weight)
    {
        var cost = Math.Clamp(ToCost(weight + 1 - Offset), -ColumnCount - 1, MostCost);
        return cost - Math.ScaleB(Math.Abs(cost), 2 - BitsOfDouble);
    }

    public double ToCost(BigInteger weight)
    {
        var dropped = Math.Max(0, (int)weight.GetBitLength() - (sizeof(long) * 8 - 2));
        return Math.ScaleB((long)(weight >> dropped), dropped - Shift);
    }

    /// <summary>Rounded down.</summary>
    public BigInteger ToWeight(double cost)
    {
        if (cost == 0)
            return 0;

        var exponent = Math.ILogB(cost) - BitsOfDouble;
        return new BigInteger((long)Math.ScaleB(cost, -exponent)) << (exponent + Shift);
    }

    public Packing WithRows(Row[] rows) => new(Ids, Weights, rows) { Taken = Taken, Offset = Offset };

    /// <summary>The new number of each column if only these are kept, and -1 for the others.</summary>
    public int[] Numbering(int[] kept)
    {
        var numbers = new int[ColumnCount];
        Array.Fill(numbers, -1);
        for (var k = 0; k < kept.Length; k++)
            numbers[kept[k]] = k;
        return numbers;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Entry[][] Transpose(Row[] rows, int columnCount)
    {
        var lengths = new int[columnCount];
        foreach (var row in rows)
        {
            foreach (var j in row.Columns)
                lengths[j]++;
        }

        var entries = new Entry[columnCount][];
        for (var j = 0; j < columnCount; j++)
            entries[j] = new Entry[lengths[j]];

        for (var i = rows.Length - 1; i >= 0; i--)
        {
            var columns = rows[i].Columns;
            for (var k = 0; k < columns.Length; k++)
                entries[columns[k]][--lengths[columns[k]]] = new(i, rows[i].Counts[k]);
        }

        return entries;
    }
}

internal readonly record struct Entry(int Row, int Count);

using System.Numerics;
using System.Runtime.CompilerServices;

namespace Ica.Solver.Bids.Packings;

/// <summary>The range of each variable of a packing, in some part of the search.</summary>
internal sealed class Domain
{
    private readonly Packing packing;

    /// <summary>What the columns that must win take of each row.</summary>
    private readonly int[] used;

    public Domain(Packing packing)
    {
        this.packing = packing;
        used = new int[packing.Rows.Length];
        Lower = new int[packing.VariableCount];
        Upper = Row.Ones(packing.VariableCount);
        for (var i = 0; i < used.Length; i++)
            Upper[packing.ColumnCount + i] = packing.Rows[i].Limit - packing.Rows[i].Least;
        for (var i = 0; i < used.Length; i++)
            DropWhatCannotFit(i);
    }

    private Domain(Domain other)
    {
        packing = other.packing;
        used = (int[])other.used.Clone();
        Lower = (int[])other.Lower.Clone();
        Upper = (int[])other.Upper.Clone();
        IsEmpty = other.IsEmpty;
    }

    public int[] Lower { get; }

    public int[] Upper { get; }

    /// <summary>If so, the ranges mean nothing.</summary>
    public bool IsEmpty { get; private set; }

    public bool IsFree(int variable) => Lower[variable] < Upper[variable];

    public Domain Copy() => new(this);

    public void AtMost(int variable, int value)
    {
        Upper[variable] = Math.Min(Upper[variable], value);
        IsEmpty |= value < Lower[variable];
    }

    public void AtLeast(int variable, int value)
    {
        IsEmpty |= value > Upper[variable];
        if (IsEmpty || value <= Lower[variable])
            return;

        Lower[variable] = value;
        if (variable >= packing.ColumnCount)
        {
            DropWhatCannotFit(variable - packing.ColumnCount);
            return;
        }

        foreach (var entry in packing.Entries[variable])
        {
            used[entry.Row] += entry.Count;
            DropWhatCannotFit(entry.Row);
        }
    }

    /// <param name="columns">All those of one bidder.</param>
    public void RequireOneOf(int[] columns)
    {
        if (columns.Length == 0)
            IsEmpty = true;
        else if (columns.Length == 1)
            AtLeast(columns[0], 1);
        else
            AtMost(packing.ColumnCount + BidderRowOf(columns[0]), 0);
    }

    /// <summary>The packing of the free columns.</summary>
    public Packing Remainder() => Remainder(packing.Weights, packing.Offset);

    /// <summary>The same under other weights, which must give each allocation in the domain its old total.</summary>
    public Packing Remainder(BigInteger[] weights, BigInteger offset)
    {
        var free = new List<int>();
        var freeIds = new List<int>();
        var freeWeights = new List<BigInteger>();
        var taken = new List<int>(packing.Taken);
        for (var j = 0; j < packing.ColumnCount; j++)
        {
            if (IsFree(j))
            {
                free.Add(j);
                freeIds.Add(packing.Ids[j]);
                freeWeights.Add(weights[j]);
            }
            else if (Lower[j] == 1)
            {
                taken.Add(packing.Ids[j]);
                offset += weights[j];
            }
        }

        var numbering = packing.Numbering([.. free]);
        var rows = packing.Rows.Select((row, i) => RemainderOf(row.Renumbered(numbering), i));
        return new([.. freeIds], [.. freeWeights], [.. rows.Where(row => row.CanBind)])
        {
            Taken = [.. taken],
            Offset = offset,
        };
    }

    private int BidderRowOf(int column) =>
        packing.Entries[column].First(entry => packing.Rows[entry.Row].Kind == RowKind.Bidder).Row;

    private Row RemainderOf(Row row, int i)
    {
        var left = row.Limit - used[i];
        var slack = packing.ColumnCount + i;
        return row with { Limit = left - Lower[slack], Least = Math.Max(0, left - Upper[slack]) };
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DropWhatCannotFit(int i)
    {
        var row = packing.Rows[i];
        var room = row.Limit - used[i] - Lower[packing.ColumnCount + i];
        IsEmpty |= room < 0;

        var columns = row.Columns;
        var counts = row.Counts;
        for (var k = 0; k < columns.Length; k++)
        {
            if (counts[k] > room)
                Upper[columns[k]] = Lower[columns[k]];
        }
    }
}

using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Ica.Core.Numerics;

namespace Ica.Core.Tables;

/// <summary>
/// One step of <see cref="SubsetProgramme"/>: W'(own + others) = the greatest v(own) + W(others). The goods have
/// three parts. The ways to split the first goods lie side by side in a row; the bundles of the middle goods are
/// the rows of a block, which fits the cache; and the bundles of the last goods number the blocks.
/// </summary>
internal sealed class WelfareStep
{
    private const int MostSplitsPerRow = 32;
    private const int MostRowsPerBlock = 64;

    private readonly BundleSpace space;
    private readonly BundleSpace first;
    private readonly BundleSpace middle;
    private readonly BundleSpace last;
    private readonly Split[] splits;

    /// <summary>For each bundle of the middle goods, those that fit the supply together with it.</summary>
    private readonly int[][] middleFits;

    private readonly int rowCount;

    /// <summary>The length of a row: the number of splits, padded to whole vectors.</summary>
    private readonly int width;

    public WelfareStep(BundleSpace space)
    {
        this.space = space;
        var goodCounts = Enumerable.Range(1, space.Units.Length);
        var firstGoods = goodCounts.Count(count => BundleSpace.CountPairs(space.Units[..count]) <= MostSplitsPerRow);
        first = new BundleSpace(space.Units[..firstGoods]);
        (middle, last) = new BundleSpace(space.Units[firstGoods..]).Split(MostRowsPerBlock);

        splits = [.. Enumerable.Range(0, first.Size).SelectMany(SplitsWith)];
        middleFits = [.. Enumerable.Range(0, middle.Size).Select(own => middle.Within(middle.Full - own))];
        rowCount = middle.Size * last.Size;
        width = Lanes.Pad(splits.Length, Vector<double>.Count);
    }

    /// <summary>W', from the new bidder's values v and the others' welfare W.</summary>
    public double[] AddBidder(double[] values, double[] welfare, CancellationToken cancel)
    {
        var rows = SpreadOverRows(values, welfare);
        for (var block = 0; block < last.Size; block++)
        {
            cancel.ThrowIfCancellationRequested();
            var isUsed = rows.IsUsed.AsSpan(block * middle.Size, middle.Size).Contains(true);
            if (!isUsed)
                continue;

            foreach (var othersBlock in last.Within(last.Full - block))
                CombineBlocks(rows, block, othersBlock);
        }

        return BestOfSplits(rows.Totals);
    }

    private IEnumerable<Split> SplitsWith(int own) =>
        first.Within(first.Full - own).Select(others => new Split(own, others));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Rows SpreadOverRows(double[] values, double[] welfare)
    {
        var own = new double[rowCount * width];
        var others = new double[rowCount * width];
        var totals = new double[rowCount * width];
        var isUsed = new bool[rowCount];
        Array.Fill(totals, double.NegativeInfinity);

        for (var row = 0; row < rowCount; row++)
        {
            for (var k = 0; k < splits.Length; k++)
            {
                var value = values[row * first.Size + splits[k].Own];
                own[row * width + k] = value;
                others[row * width + k] = welfare[row * first.Size + splits[k].Others];
                isUsed[row] |= value > double.NegativeInfinity;
            }
        }

        return new Rows(own, others, totals, isUsed);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CombineBlocks(Rows rows, int ownBlock, int othersBlock)
    {
        var othersStart = othersBlock * middle.Size;
        for (var ownMiddle = 0; ownMiddle < middle.Size; ownMiddle++)
        {
            var row = ownBlock * middle.Size + ownMiddle;
            if (!rows.IsUsed[row])
                continue;

            var own = rows.Own.AsSpan(row * width, width);
            var others = rows.Others.AsSpan(othersStart * width);
            var totals = rows.Totals.AsSpan((row + othersStart) * width);
            RaiseTotals(own, others, totals, middleFits[ownMiddle]);
        }
    }

    /// <summary>totals[r, k] = max(totals[r, k], own[k] + others[r, k]), for the given rows r.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void RaiseTotals(Span<double> own, Span<double> others, Span<double> totals, int[] rows)
    {
        ref var ownStart = ref MemoryMarshal.GetReference(own);
        ref var othersStart = ref MemoryMarshal.GetReference(others);
        ref var totalsStart = ref MemoryMarshal.GetReference(totals);
        var length = (nuint)width;
        foreach (var row in rows)
        {
            var at = (nuint)row * length;
            for (nuint k = 0; k < length; k += (nuint)Vector<double>.Count)
            {
                var best = Vector.LoadUnsafe(ref totalsStart, at + k);
                var total = Vector.LoadUnsafe(ref ownStart, k) + Vector.LoadUnsafe(ref othersStart, at + k);
                Vector.MaxNative(best, total).StoreUnsafe(ref totalsStart, at + k);
            }
        }
    }

    /// <summary>Back to a table: each bundle gets the best total of the splits that add up to it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] BestOfSplits(double[] totals)
    {
        var welfare = new double[space.Size];
        Array.Fill(welfare, double.NegativeInfinity);
        for (var row = 0; row < rowCount; row++)
        {
            for (var k = 0; k < splits.Length; k++)
            {
                ref var best = ref welfare[row * first.Size + splits[k].Own + splits[k].Others];
                best = double.MaxNative(best, totals[row * width + k]);
            }
        }

        return welfare;
    }

    /// <summary>Bundles of the first goods for the new bidder and for the others, which fit together.</summary>
    private readonly record struct Split(int Own, int Others);

    /// <summary>v, W and their best sums, each with one entry per row and split.</summary>
    /// <param name="IsUsed">For each row, whether the new bidder may get any of its bundles.</param>
    private sealed record Rows(double[] Own, double[] Others, double[] Totals, bool[] IsUsed);
}

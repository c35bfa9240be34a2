using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Ica.Core.Numerics;

namespace Ica.Core.Tables;

/// <summary>
/// The exact dynamic programme over bundles: W'(s) = max over t within s of v(t) + W(s - t).
/// A value table holds minus infinity for a bundle that the bidder may not get.
/// </summary>
internal sealed class SubsetProgramme
{
    private readonly BundleSpace space;
    private readonly BundleSpace first;
    private readonly BundleSpace middle;
    private readonly BundleSpace last;
    private readonly (int Own, int Others)[] splits;
    private readonly int[][] middleRests;
    private readonly int width;

    public SubsetProgramme(BundleSpace space)
    {
        // The ways to split the first goods lie side by side in vector lanes; the middle goods span a block that fits the cache.
        this.space = space;
        var goods = Enumerable
            .Range(1, space.Units.Length)
            .Count(count => BundleSpace.CountPairs(space.Units[..count]) <= 32);
        first = new(space.Units[..goods]);
        (middle, last) = new BundleSpace(space.Units[goods..]).Split(64);
        splits =
        [
            .. Enumerable
                .Range(0, first.Size)
                .SelectMany(own => first.Within(first.Full - own).Select(rest => (own, rest))),
        ];
        middleRests = [.. Enumerable.Range(0, middle.Size).Select(own => middle.Within(middle.Full - own))];
        width = Lanes.Pad(splits.Length, Vector<double>.Count);
    }

    /// <summary>The bundle of each bidder in an optimal allocation, or null if the tables allow none.</summary>
    public int[]? Allocate(IReadOnlyList<double[]> tables, CancellationToken cancel) =>
        Trace(tables, Prefixes(tables, cancel));

    /// <summary>An optimal allocation, and the optimal welfare without each bidder in turn.</summary>
    public (int[] Bundles, double[] WelfareWithout) AllocateWithMarginals(
        IReadOnlyList<double[]> tables,
        CancellationToken cancel
    )
    {
        var (before, after) = (Prefixes(tables, cancel), Prefixes([.. tables.Reverse()], cancel));
        var without = before.Select(
            (welfare, i) => Enumerable.Range(0, space.Size).Max(s => welfare[s] + after[^(i + 1)][space.Full - s])
        );
        return (Trace(tables, before)!, [.. without]);
    }

    private List<double[]> Prefixes(IReadOnlyList<double[]> tables, CancellationToken cancel)
    {
        List<double[]> welfare = [new double[space.Size]];
        for (var i = 0; i < tables.Count - 1; i++)
        {
            var (closure, useful) = Close(tables[i]);
            welfare.Add(i == 0 ? closure : Add(useful, welfare[i], cancel));
        }

        return welfare;
    }

    private int[]? Trace(IReadOnlyList<double[]> tables, List<double[]> before)
    {
        var bundles = new int[tables.Count];
        for (int i = tables.Count - 1, left = space.Full; i >= 0; left -= bundles[i--])
        {
            var best = double.NegativeInfinity;
            foreach (var own in space.Within(left))
            {
                var total = tables[i][own] + before[i][left - own];
                if (total > best)
                    (best, bundles[i]) = (total, own);
            }

            if (double.IsNegativeInfinity(best))
                return null;
        }

        return bundles;
    }

    /// <summary>The best value within each bundle, and the table without the bundles that a smaller one matches.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double[] Closure, double[] Useful) Close(double[] table)
    {
        var (closure, useful) = ((double[])table.Clone(), (double[])table.Clone());
        for (var g = 0; g < space.Units.Length; g++)
        {
            var (stride, period) = (space.Strides[g], space.Strides[g] * (space.Units[g] + 1));
            for (var start = 0; start < table.Length; start += period)
            {
                for (var s = start + stride; s < start + period; s++)
                {
                    if (closure[s - stride] >= closure[s])
                        (closure[s], useful[s]) = (closure[s - stride], double.NegativeInfinity);
                }
            }
        }

        return (closure, useful);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] Add(double[] values, double[] welfare, CancellationToken cancel)
    {
        var rows = middle.Size * last.Size;
        var (own, rest, sums, used) = (
            new double[rows * width],
            new double[rows * width],
            new double[rows * width],
            new bool[rows]
        );
        Array.Fill(sums, double.NegativeInfinity);
        for (var row = 0; row < rows; row++)
        {
            for (var k = 0; k < splits.Length; k++)
            {
                own[row * width + k] = values[row * first.Size + splits[k].Own];
                rest[row * width + k] = welfare[row * first.Size + splits[k].Others];
                used[row] |= own[row * width + k] > double.NegativeInfinity;
            }
        }

        for (var block = 0; block < last.Size; block++)
        {
            cancel.ThrowIfCancellationRequested();
            if (!used.AsSpan(block * middle.Size, middle.Size).Contains(true))
                continue;
            foreach (var restBlock in last.Within(last.Full - block))
            {
                for (var m = 0; m < middle.Size; m++)
                {
                    var (row, restRow) = (block * middle.Size + m, restBlock * middle.Size);
                    if (used[row])
                        Raise(
                            own.AsSpan(row * width, width),
                            rest.AsSpan(restRow * width),
                            sums.AsSpan((row + restRow) * width),
                            middleRests[m]
                        );
                }
            }
        }

        var result = new double[space.Size];
        Array.Fill(result, double.NegativeInfinity);
        for (var row = 0; row < rows; row++)
        {
            for (var k = 0; k < splits.Length; k++)
            {
                ref var best = ref result[row * first.Size + splits[k].Own + splits[k].Others];
                best = double.MaxNative(best, sums[row * width + k]);
            }
        }

        return result;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Raise(Span<double> own, Span<double> rest, Span<double> sums, int[] rows)
    {
        ref double x = ref MemoryMarshal.GetReference(own),
            y = ref MemoryMarshal.GetReference(rest),
            z = ref MemoryMarshal.GetReference(sums);
        var step = (nuint)width;
        foreach (var row in rows)
        {
            for (nuint k = 0, at = (nuint)row * step; k < step; k += (nuint)Vector<double>.Count)
            {
                Vector
                    .MaxNative(
                        Vector.LoadUnsafe(ref z, at + k),
                        Vector.LoadUnsafe(ref x, k) + Vector.LoadUnsafe(ref y, at + k)
                    )
                    .StoreUnsafe(ref z, at + k);
            }
        }
    }
}

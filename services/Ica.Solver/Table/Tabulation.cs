using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Ica.Core.Models;
using Ica.Core.Numerics;
using Ica.Core.Tables;
using Ica.Solver.Bounds;
using Ica.Solver.Search;

namespace Ica.Solver.Table;

/// <summary>Evaluates a model on every bundle. It may leave out those beyond the bidder's limits.</summary>
internal static unsafe class Tabulation
{
    private const int Tile = 64;

    public static void Fill(Bidder bidder, BundleSpace space, Span<float> table, CancellationToken cancel)
    {
        using var arena = new Arena();
        switch (bidder.Model)
        {
            case Network network when Lanes.AreWide:
                Fill<WideLanes>(NetworkBounds.WithoutDeadUnits(network, space.Units), space, table, arena, cancel);
                break;
            case Network network:
                Fill<PortableLanes>(NetworkBounds.WithoutDeadUnits(network, space.Units), space, table, arena, cancel);
                break;
            case QuadraticForm form:
                Fill(form, space, table, cancel);
                break;
            default:
                Walk(
                    Walker.For(bidder.Model, space.Units, arena),
                    space,
                    bidder.Limits.MostUnits(space.Units),
                    table,
                    cancel
                );
                break;
        }
    }

    /// <summary>Bundles run along the vectors. The first layer is a sum of two small tables, one for the low goods and one for the high.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal static void Fill<T>(
        Network network,
        BundleSpace space,
        Span<float> table,
        Arena arena,
        CancellationToken cancel
    )
        where T : struct, ILanes<T>
    {
        var (low, high) = space.Split(Math.Max(512, space.Units[0] + 1));
        Layer[] layers = [.. network.Layers];
        var (first, rows) = (layers[0], Lanes.Pad(layers.Max(layer => layer.Units), T.Count));
        float* lowSums = arena.Floats(first.Units * Tile),
            highSums = arena.Floats(first.Units * high.Size),
            below = arena.Floats(rows * Tile),
            above = arena.Floats(rows * Tile);
        var (weights, lowParts, lowPeaks) = (
            new float*[layers.Length],
            new double[first.Units][],
            new float[first.Units]
        );
        var activeWeights = arena.Floats(rows * rows);
        for (var k = 1; k < layers.Length; k++)
        {
            weights[k] = arena.Floats(rows * layers[k].Inputs); // One row per input.
            foreach (var (at, weight) in layers[k].Weights.Index())
                weights[k][at % layers[k].Inputs * rows + at / layers[k].Inputs] = weight;
        }

        for (var u = 0; u < first.Units; u++)
        {
            var row = Array.ConvertAll(first.Row(u).ToArray(), weight => (double)weight);
            var highPart = high.Costs(row.AsSpan(low.Units.Length));
            lowParts[u] = low.Costs(row);
            for (var h = 0; h < high.Size; h++)
                highSums[h * first.Units + u] = (float)(highPart[h] + first.Biases[u]);
        }

        for (var start = 0; start < low.Size; start += Tile)
        {
            var width = Math.Min(Tile, low.Size - start);
            for (var u = 0; u < first.Units; u++)
            {
                TensorPrimitives.ConvertChecked(
                    lowParts[u].AsSpan(start, width),
                    new Span<float>(lowSums + u * Tile, width)
                );
                lowPeaks[u] = TensorPrimitives.Max(new ReadOnlySpan<float>(lowSums + u * Tile, width));
            }

            for (var h = 0; h < high.Size; h++)
            {
                // A first-layer unit that is off throughout the tile is left out, with its row of the next layer.
                cancel.ThrowIfCancellationRequested();
                var inputs = 0;
                for (var u = 0; u < lowPeaks.Length; u++)
                {
                    var shift = highSums[h * lowPeaks.Length + u];
                    if (lowPeaks[u] + shift <= 0 && layers.Length > 1)
                        continue;
                    Activate<T>(first, u, lowSums + u * Tile, shift, below + inputs * Tile);
                    for (var j = 0; j < rows && layers.Length > 1; j += T.Count)
                        T.Load(weights[1] + u * rows + j).Store(activeWeights + inputs * rows + j);
                    inputs++;
                }

                for (var k = 1; k < layers.Length; inputs = layers[k++].Units)
                {
                    var layer = layers[k];
                    var matrix = k == 1 ? activeWeights : weights[k];
                    if (layer.Units == 1)
                        Combine<T>(matrix, rows, below, above, inputs);
                    else
                        MatrixProduct.Multiply<T>(matrix, 1, rows, below, above, layer.Units, inputs, Tile);
                    for (var u = 0; u < layer.Units; u++)
                        Activate<T>(layer, u, above + u * Tile, layer.Biases[u], below + u * Tile);
                }

                TensorPrimitives.Multiply(
                    new ReadOnlySpan<float>(below, width),
                    (float)network.Scale,
                    table.Slice(h * low.Size + start, width)
                );
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Activate<T>(Layer layer, int unit, float* sums, float shift, float* outputs)
        where T : struct, ILanes<T>
    {
        T bias = T.Of(shift),
            floor = T.Of(layer.Floor),
            ceiling = T.Of(layer.Ceiling(unit));
        for (nint j = 0; j < Tile; j += 2 * T.Count)
        {
            T.Min(T.Max(T.Load(sums + j) + bias, floor), ceiling).Store(outputs + j);
            T.Min(T.Max(T.Load(sums + j + T.Count) + bias, floor), ceiling).Store(outputs + j + T.Count);
        }
    }

    /// <summary>A layer of one unit, for which a block of rows would be mostly waste.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Combine<T>(float* weights, int step, float* inputs, float* sums, int count)
        where T : struct, ILanes<T>
    {
        for (nint j = 0; j < Tile; j += 4 * T.Count)
        {
            T a = default,
                b = default,
                c = default,
                d = default;
            var row = inputs + j;
            for (var i = 0; i < count; i++, row += Tile)
            {
                var weight = T.Of(weights[i * step]);
                a = T.MultiplyAdd(weight, T.Load(row), a);
                b = T.MultiplyAdd(weight, T.Load(row + T.Count), b);
                c = T.MultiplyAdd(weight, T.Load(row + 2 * T.Count), c);
                d = T.MultiplyAdd(weight, T.Load(row + 3 * T.Count), d);
            }

            a.Store(sums + j);
            b.Store(sums + j + T.Count);
            c.Store(sums + j + 2 * T.Count);
            d.Store(sums + j + 3 * T.Count);
        }
    }

    /// <summary>f(low + high) = f(low) + f(high) + a cost of the low goods at prices that the high goods set.</summary>
    private static void Fill(QuadraticForm form, BundleSpace space, Span<float> table, CancellationToken cancel)
    {
        var (low, high) = space.Split(Math.Max(512, space.Units[0] + 1));
        double[] alone = [.. Enumerable.Range(0, low.Size).Select(l => form.Value(low.BundleAt(l)))];
        var prices = new double[low.Units.Length];
        for (var h = 0; h < high.Size; h++)
        {
            cancel.ThrowIfCancellationRequested();
            var rest = space.BundleAt(h * low.Size);
            Array.Clear(prices);
            for (var k = 0; k < rest.Goods.Length; k++)
            {
                for (var g = 0; g < prices.Length; g++)
                    prices[g] += rest.Counts[k] * form.Pair(g, rest.Goods[k]);
            }

            var sums = low.Costs(prices);
            TensorPrimitives.Add(sums, alone, sums);
            TensorPrimitives.Add(sums, form.Value(rest), sums);
            TensorPrimitives.ConvertChecked(sums, table.Slice(h * low.Size, low.Size));
        }
    }

    /// <summary>Visits the bundles in a reflected Gray code, so each differs from the last by one unit.</summary>
    private static void Walk(Walker walker, BundleSpace space, int[] most, Span<float> table, CancellationToken cancel)
    {
        var (counts, directions) = (new int[space.Units.Length], space.Units.Select(_ => 1).ToArray());
        table[0] = (float)walker.Reset();
        for (int visited = 1, index = 0, size = (int)BundleSpace.CountBundles(most); visited < size; visited++)
        {
            cancel.ThrowIfCancellationRequested();
            var g = 0;
            for (; (uint)(counts[g] + directions[g]) > most[g]; g++)
                directions[g] = -directions[g];
            counts[g] += directions[g];
            var step = new Change(g, directions[g]);
            table[index += directions[g] * space.Strides[g]] = (float)walker.Try(new(in step));
            walker.Accept(new(in step));
        }
    }
}

using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Ica.Core.Models;
using Ica.Core.Numerics;
using Ica.Core.Tables;
using Ica.Solver.Search;

namespace Ica.Solver.Table;

/// <summary>Evaluates a model on every bundle.</summary>
internal static unsafe class Tabulation
{
    private const int Tile = 64;

    public static void Fill(ValueModel model, BundleSpace space, Span<float> table, CancellationToken cancel)
    {
        using var arena = new Arena();
        switch (model)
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
                Walk(Walker.For(model, space.Units, arena), space, table, cancel);
                break;
        }
    }

    /// <summary>Bundles run along the vectors. The first layer is a sum of two small tables, one for the low goods and one for the high.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal static void Fill<T>(Network network, BundleSpace space, Span<float> table, Arena arena, CancellationToken cancel) where T : struct, ILanes<T>
    {
        var (low, high) = space.Split(Math.Max(512, space.Units[0] + 1));
        Layer[] layers = [.. network.Layers];
        var (first, rows) = (layers[0], Lanes.Pad(layers.Max(layer => layer.Units), MatrixProduct.RowBlock));
        float* lowSums = arena.Floats(first.Units * Tile), highSums = arena.Floats(first.Units * high.Size), below = arena.Floats(rows * Tile), above = arena.Floats(rows * Tile);
        var (weights, lowParts) = (new float*[layers.Length], new double[first.Units][]);
        for (var k = 1; k < layers.Length; k++) layers[k].Weights.CopyTo(new Span<float>(weights[k] = arena.Floats(rows * layers[k].Inputs), layers[k].Weights.Length));
        for (var u = 0; u < first.Units; u++)
        {
            var row = Array.ConvertAll(first.Row(u).ToArray(), weight => (double)weight);
            var highPart = high.Costs(row.AsSpan(low.Units.Length));
            lowParts[u] = low.Costs(row);
            for (var h = 0; h < high.Size; h++) highSums[h * first.Units + u] = (float)(highPart[h] + first.Biases[u]);
        }

        for (var start = 0; start < low.Size; start += Tile)
        {
            var width = Math.Min(Tile, low.Size - start);
            for (var u = 0; u < first.Units; u++) TensorPrimitives.ConvertChecked(lowParts[u].AsSpan(start, width), new Span<float>(lowSums + u * Tile, width));
            for (var h = 0; h < high.Size; h++)
            {
                cancel.ThrowIfCancellationRequested();
                Activate<T>(first, lowSums, new(highSums + h * first.Units, first.Units), below);
                for (var k = 1; k < layers.Length; k++)
                {
                    var inputs = layers[k - 1].Units;
                    if (layers[k].Units == 1) Combine<T>(weights[k], below, above, inputs);
                    else MatrixProduct.Multiply<T>(weights[k], inputs, 1, below, above, layers[k].Units, inputs, Tile);
                    Activate<T>(layers[k], above, layers[k].Biases, below);
                }

                TensorPrimitives.Multiply(new ReadOnlySpan<float>(below, width), (float)network.Scale, table.Slice(h * low.Size + start, width));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Activate<T>(Layer layer, float* sums, ReadOnlySpan<float> biases, float* outputs) where T : struct, ILanes<T>
    {
        var floor = T.Of(layer.Floor);
        for (var u = 0; u < biases.Length; u++, sums += Tile, outputs += Tile)
        {
            T bias = T.Of(biases[u]), ceiling = T.Of(layer.Ceiling(u));
            for (nint j = 0; j < Tile; j += 2 * T.Count)
            {
                T.Min(T.Max(T.Load(sums + j) + bias, floor), ceiling).Store(outputs + j);
                T.Min(T.Max(T.Load(sums + j + T.Count) + bias, floor), ceiling).Store(outputs + j + T.Count);
            }
        }
    }

    /// <summary>A layer of one unit, for which a block of rows would be mostly waste.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Combine<T>(float* weights, float* inputs, float* sums, int count) where T : struct, ILanes<T>
    {
        for (nint j = 0; j < Tile; j += 4 * T.Count)
        {
            T a = default, b = default, c = default, d = default;
            var row = inputs + j;
            for (var i = 0; i < count; i++, row += Tile)
            {
                var weight = T.Of(weights[i]);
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
                for (var g = 0; g < prices.Length; g++) prices[g] += rest.Counts[k] * form.Pair(g, rest.Goods[k]);
            }

            var sums = low.Costs(prices);
            TensorPrimitives.Add(sums, alone, sums);
            TensorPrimitives.Add(sums, form.Value(rest), sums);
            TensorPrimitives.ConvertChecked(sums, table.Slice(h * low.Size, low.Size));
        }
    }

    /// <summary>Visits the bundles in a reflected Gray code, so each differs from the last by one unit.</summary>
    private static void Walk(Walker walker, BundleSpace space, Span<float> table, CancellationToken cancel)
    {
        var (counts, directions) = (new int[space.Units.Length], space.Units.Select(_ => 1).ToArray());
        table[0] = (float)walker.Reset();
        for (int visited = 1, index = 0; visited < space.Size; visited++)
        {
            cancel.ThrowIfCancellationRequested();
            var g = 0;
            for (; (uint)(counts[g] + directions[g]) > space.Units[g]; g++) directions[g] = -directions[g];
            counts[g] += directions[g];
            table[index += directions[g] * space.Strides[g]] = (float)walker.Try([new(g, directions[g])]);
            walker.Accept();
        }
    }
}

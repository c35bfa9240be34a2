using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Ica.Core.Models;
using Ica.Core.Numerics;
using Ica.Core.Tables;

namespace Ica.Solver.Table;

/// <summary>
/// A network's forward pass on every bundle, a tile of bundles at a time, with the bundles along the vectors. A
/// first-layer unit's input is the sum of two small tables: one for the low goods, and one for the high goods and the
/// bias.
/// </summary>
internal sealed unsafe class NetworkTabulation<T>
    where T : struct, ILanes<T>
{
    /// <summary>The bundles in a tile.</summary>
    private const int Tile = 64;

    /// <summary>Independent sums, to hide the latency of a multiply-add.</summary>
    private const int Chains = 4;

    private readonly Layer[] layers;
    private readonly float scale;
    private readonly BundleSpace low;
    private readonly BundleSpace high;

    /// <summary>The units of the widest layer, padded to whole vectors.</summary>
    private readonly int width;

    /// <summary>For each layer but the first, a row of <see cref="width"/> weights per input.</summary>
    private readonly float*[] weights;

    // The first layer's two tables: by unit and low bundle, and by block and unit.
    private readonly double[][] lowSums;
    private readonly float* highSums;

    // For the tile in hand, by unit: a row of the low sums and the greatest of them; rows of inputs and of outputs.
    private readonly float* tileLowSums;
    private readonly float[] tilePeaks;
    private readonly float* sums;
    private readonly float* outputs;

    /// <summary>The second layer's weights on the first-layer units that are active in the tile.</summary>
    private readonly float* activeWeights;

    public NetworkTabulation(Network network, BundleSpace space, Arena arena)
    {
        layers = [.. network.Layers];
        scale = (float)network.Scale;
        (low, high) = Tabulation.SplitIntoBlocks(space);
        width = Lanes.Pad(layers.Max(layer => layer.Units), T.Count);

        var firstUnits = layers[0].Units;
        lowSums = new double[firstUnits][];
        tilePeaks = new float[firstUnits];
        tileLowSums = arena.Floats(firstUnits * Tile);
        highSums = arena.Floats(firstUnits * high.Size);
        outputs = arena.Floats(width * Tile);
        sums = arena.Floats(width * Tile);
        activeWeights = arena.Floats(width * width);

        weights = new float*[layers.Length];
        for (var depth = 1; depth < layers.Length; depth++)
            weights[depth] = WeightsByInput(layers[depth], arena);
        for (var unit = 0; unit < firstUnits; unit++)
            TabulateFirstLayer(unit);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fill(Span<float> table, CancellationToken cancel)
    {
        for (var start = 0; start < low.Size; start += Tile)
        {
            var bundles = Math.Min(Tile, low.Size - start);
            LoadLowSums(start, bundles);

            for (var block = 0; block < high.Size; block++)
            {
                cancel.ThrowIfCancellationRequested();
                var activeUnits = ApplyFirstLayer(block);
                ApplyLaterLayers(activeUnits);

                var values = table.Slice(block * low.Size + start, bundles);
                TensorPrimitives.Multiply(new ReadOnlySpan<float>(outputs, bundles), scale, values);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private float* WeightsByInput(Layer layer, Arena arena)
    {
        var inputs = layer.Inputs;
        var byInput = arena.Floats(width * inputs);
        for (var unit = 0; unit < layer.Units; unit++)
        {
            for (var input = 0; input < inputs; input++)
                byInput[input * width + unit] = layer.Weights[unit * inputs + input];
        }

        return byInput;
    }

    /// <summary>A unit's weighted sum over a bundle is the bundle's cost, with the weights as prices.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void TabulateFirstLayer(int unit)
    {
        var first = layers[0];
        var prices = Array.ConvertAll(first.Row(unit).ToArray(), weight => (double)weight);
        lowSums[unit] = low.Costs(prices);

        var highCosts = high.Costs(prices.AsSpan(low.Units.Length));
        for (var block = 0; block < high.Size; block++)
            highSums[block * first.Units + unit] = (float)(highCosts[block] + first.Biases[unit]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void LoadLowSums(int start, int bundles)
    {
        for (var unit = 0; unit < lowSums.Length; unit++)
        {
            var row = new Span<float>(tileLowSums + unit * Tile, bundles);
            TensorPrimitives.ConvertChecked(lowSums[unit].AsSpan(start, bundles), row);
            tilePeaks[unit] = TensorPrimitives.Max(row);
        }
    }

    /// <summary>
    /// Gives the number of active units. A hidden unit that is off throughout the tile is left out, with its weights in
    /// the next layer.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int ApplyFirstLayer(int block)
    {
        var first = layers[0];
        var isHidden = layers.Length > 1;
        var peaks = tilePeaks;
        var shifts = highSums + block * peaks.Length;

        var active = 0;
        for (var unit = 0; unit < peaks.Length; unit++)
        {
            var shift = shifts[unit];
            if (peaks[unit] + shift <= 0 && isHidden)
                continue;

            Activate(first, unit, tileLowSums + unit * Tile, shift, outputs + active * Tile);
            if (isHidden)
                CopyRow(weights[1] + unit * width, activeWeights + active * width, width);
            active++;
        }

        return active;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ApplyLaterLayers(int activeUnits)
    {
        var inputs = activeUnits;
        for (var depth = 1; depth < layers.Length; depth++)
        {
            var layer = layers[depth];
            var matrix = depth == 1 ? activeWeights : weights[depth];
            if (layer.Units == 1)
                SumOneUnit(matrix, width, outputs, sums, inputs);
            else
                MatrixProduct.Multiply<T>(matrix, 1, width, outputs, sums, layer.Units, inputs, Tile);

            for (var unit = 0; unit < layer.Units; unit++)
                Activate(layer, unit, sums + unit * Tile, layer.Biases[unit], outputs + unit * Tile);
            inputs = layer.Units;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void CopyRow(float* from, float* to, nint length)
    {
        for (nint j = 0; j < length; j += T.Count)
            T.Load(from + j).Store(to + j);
    }

    /// <summary>to[j] = the unit's activation of from[j] + shift, for each bundle j of the tile.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Activate(Layer layer, int unit, float* from, float shift, float* to)
    {
        var bias = T.Of(shift);
        var floor = T.Of(layer.Floor);
        var ceiling = T.Of(layer.Ceiling(unit));
        for (nint j = 0; j < Tile; j += 2 * T.Count)
        {
            T.Min(T.Max(T.Load(from + j) + bias, floor), ceiling).Store(to + j);
            T.Min(T.Max(T.Load(from + j + T.Count) + bias, floor), ceiling).Store(to + j + T.Count);
        }
    }

    /// <summary>
    /// to[j] = the sum over i of weights[i × step] × inputs[i, j]. For a layer of one unit, the matrix product's block
    /// of rows would be mostly waste.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void SumOneUnit(float* weights, int step, float* inputs, float* to, int inputCount)
    {
        for (nint j = 0; j < Tile; j += Chains * T.Count)
        {
            T sum0 = default;
            T sum1 = default;
            T sum2 = default;
            T sum3 = default;
            var row = inputs + j;
            for (var i = 0; i < inputCount; i++)
            {
                var weight = T.Of(weights[i * step]);
                sum0 = T.MultiplyAdd(weight, T.Load(row), sum0);
                sum1 = T.MultiplyAdd(weight, T.Load(row + T.Count), sum1);
                sum2 = T.MultiplyAdd(weight, T.Load(row + 2 * T.Count), sum2);
                sum3 = T.MultiplyAdd(weight, T.Load(row + 3 * T.Count), sum3);
                row += Tile;
            }

            sum0.Store(to + j);
            sum1.Store(to + j + T.Count);
            sum2.Store(to + j + 2 * T.Count);
            sum3.Store(to + j + 3 * T.Count);
        }
    }
}

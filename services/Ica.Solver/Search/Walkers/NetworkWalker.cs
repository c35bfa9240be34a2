using System.Runtime.CompilerServices;
using Ica.Core.Models;
using Ica.Core.Numerics;

namespace Ica.Solver.Search.Walkers;

/// <summary>Keeps the first layer's sums, so a change costs one column there. Units run along the vectors.</summary>
internal sealed unsafe class NetworkWalker<T> : Walker
    where T : struct, ILanes<T>
{
    /// <summary>Inputs are summed in this many independent chains, to hide the latency of a multiply-add.</summary>
    private const int Chains = 4;

    private readonly HiddenLayer[] hidden;
    private readonly Layer output;
    private readonly float* outputWeights;
    private readonly double scale;
    private float* sums;
    private float* triedSums;

    public NetworkWalker(Network network, Arena arena)
    {
        var layers = WithHiddenLayer(network);
        hidden = [.. layers[..^1].Select(layer => new HiddenLayer(layer, arena))];
        output = layers[^1];
        scale = network.Scale;

        outputWeights = arena.Floats(output.Inputs);
        output.Weights.CopyTo(new Span<float>(outputWeights, output.Inputs));
        sums = arena.Floats(hidden[0].Width);
        triedSums = arena.Floats(hidden[0].Width);
    }

    public override double Reset()
    {
        var first = hidden[0];
        var biases = new Span<float>(first.Biases, first.Width);
        biases.CopyTo(new Span<float>(sums, first.Width));
        return Try([]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override double Try(ReadOnlySpan<Change> changes)
    {
        var layer = hidden[0];
        UpdateFirst(layer, changes);

        for (var depth = 1; depth < hidden.Length; depth++)
        {
            var inputs = layer.Outputs;
            layer = hidden[depth];
            Forward(layer, inputs);
        }

        return scale * OutputAbove(layer);
    }

    public override void Accept(ReadOnlySpan<Change> changes)
    {
        var spare = sums;
        sums = triedSums;
        triedSums = spare;
    }

    /// <summary>A network without hidden layers gets an identity on top, so that it has one.</summary>
    private static Layer[] WithHiddenLayer(Network network)
    {
        if (network.Layers.Count > 1)
            return [.. network.Layers];

        var identity = new Layer(Weights: [1], Biases: [0], Cutoffs: [], Linear: true);
        return [network.Layers[0], identity];
    }

    /// <summary>triedSums[u] = sums[u] + the sum over changes of units × weight[good, u].</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void UpdateFirst(HiddenLayer layer, ReadOnlySpan<Change> changes)
    {
        nint width = layer.Width;
        for (nint unit = 0; unit < width; unit += T.Count)
        {
            var sum = T.Load(sums + unit);
            foreach (var change in changes)
                sum = T.MultiplyAdd(T.Of(change.Units), T.Load(layer.Weights + change.Good * width + unit), sum);

            sum.Store(triedSums + unit);
            layer.Activate(sum, unit);
        }
    }

    /// <summary>outputs[u] = activation(bias[u] + the sum over i of inputs[i] × weight[i, u]).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Forward(HiddenLayer layer, float* inputs)
    {
        nint width = layer.Width;
        for (nint unit = 0; unit < width; unit += T.Count)
        {
            var sum0 = T.Load(layer.Biases + unit);
            T sum1 = default;
            T sum2 = default;
            T sum3 = default;
            var weights = layer.Weights + unit;
            for (nint i = 0; i < layer.Inputs; i += Chains)
            {
                sum0 = T.MultiplyAdd(T.Of(inputs[i]), T.Load(weights), sum0);
                sum1 = T.MultiplyAdd(T.Of(inputs[i + 1]), T.Load(weights + width), sum1);
                sum2 = T.MultiplyAdd(T.Of(inputs[i + 2]), T.Load(weights + 2 * width), sum2);
                sum3 = T.MultiplyAdd(T.Of(inputs[i + 3]), T.Load(weights + 3 * width), sum3);
                weights += Chains * width;
            }

            layer.Activate(sum0 + sum1 + (sum2 + sum3), unit);
        }
    }

    /// <summary>activation(bias + the last hidden layer's outputs · the output's weights).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private float OutputAbove(HiddenLayer last)
    {
        T products = default;
        for (nint unit = 0; unit < last.Width; unit += T.Count)
            products = T.MultiplyAdd(T.Load(last.Outputs + unit), T.Load(outputWeights + unit), products);

        var sum = products.Sum() + output.Biases[0];
        return float.MinNative(float.MaxNative(sum, output.Floor), output.Ceiling(0));
    }

    /// <summary>A layer padded with zeros to whole vectors, with room for its outputs.</summary>
    private sealed class HiddenLayer
    {
        private readonly float* ceilings;
        private readonly float floor;

        public HiddenLayer(Layer layer, Arena arena)
        {
            Inputs = layer.Inputs;
            Width = Lanes.Pad(layer.Units);
            Weights = arena.Floats(Lanes.Pad(Inputs, Chains) * Width);
            Biases = arena.Floats(Width);
            Outputs = arena.Floats(Width);
            ceilings = arena.Floats(Width);
            floor = layer.Floor;

            for (var unit = 0; unit < layer.Units; unit++)
            {
                Biases[unit] = layer.Biases[unit];
                ceilings[unit] = layer.Ceiling(unit);
                for (var input = 0; input < Inputs; input++)
                    Weights[input * Width + unit] = layer.Weights[unit * Inputs + input];
            }
        }

        public int Inputs { get; }

        /// <summary>The number of units, with the padding.</summary>
        public int Width { get; }

        /// <summary>One row per input.</summary>
        public float* Weights { get; }

        public float* Biases { get; }

        public float* Outputs { get; }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Activate(T sum, nint firstUnit) =>
            T.Min(T.Max(sum, T.Of(floor)), T.Load(ceilings + firstUnit)).Store(Outputs + firstUnit);
    }
}

using System.Runtime.CompilerServices;
using Ica.Core.Models;
using Ica.Core.Numerics;

namespace Ica.Solver.Search;

/// <summary>Keeps the first layer's inputs, so a change costs one column there. Units run along the vectors.</summary>
internal sealed unsafe class NetworkWalker<T> : Walker
    where T : struct, ILanes<T>
{
    private readonly Stage[] stages;
    private readonly Layer last;
    private readonly float* lastWeights;
    private readonly double scale;
    private float* sums;
    private float* triedSums;

    public NetworkWalker(Network network, Arena arena)
    {
        // A network without hidden layers gets an identity on top, so there is always one stage.
        Layer[] layers =
            network.Layers.Count > 1 ? [.. network.Layers] : [network.Layers[0], new([1], [0], [], Linear: true)];
        (last, scale, stages) = (layers[^1], network.Scale, [.. layers[..^1].Select(layer => new Stage(layer, arena))]);
        lastWeights = arena.Floats(last.Inputs);
        last.Weights.CopyTo(new Span<float>(lastWeights, last.Inputs));
        sums = arena.Floats(stages[0].Width);
        triedSums = arena.Floats(stages[0].Width);
    }

    public override double Reset()
    {
        new Span<float>(stages[0].Biases, stages[0].Width).CopyTo(new(sums, stages[0].Width));
        return Try([]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override double Try(ReadOnlySpan<Change> changes)
    {
        var stage = stages[0];
        for (nint j = 0, width = stage.Width; j < width; j += T.Count)
        {
            var sum = T.Load(sums + j);
            foreach (var change in changes)
                sum = T.MultiplyAdd(T.Of(change.Units), T.Load(stage.Weights + change.Good * width + j), sum);
            sum.Store(triedSums + j);
            stage.Activate(sum, j);
        }

        for (var k = 1; k < stages.Length; k++)
        {
            var below = stage.Outputs;
            stage = stages[k];
            for (nint j = 0, width = stage.Width; j < width; j += T.Count)
            {
                T a = T.Load(stage.Biases + j),
                    b = default,
                    c = default,
                    d = default;
                var row = stage.Weights + j;
                for (nint i = 0; i < stage.Inputs; i += 4, row += 4 * width)
                {
                    a = T.MultiplyAdd(T.Of(below[i]), T.Load(row), a);
                    b = T.MultiplyAdd(T.Of(below[i + 1]), T.Load(row + width), b);
                    c = T.MultiplyAdd(T.Of(below[i + 2]), T.Load(row + 2 * width), c);
                    d = T.MultiplyAdd(T.Of(below[i + 3]), T.Load(row + 3 * width), d);
                }

                stage.Activate(a + b + (c + d), j);
            }
        }

        T products = default;
        for (nint j = 0; j < stage.Width; j += T.Count)
            products = T.MultiplyAdd(T.Load(stage.Outputs + j), T.Load(lastWeights + j), products);
        return scale * float.MinNative(float.MaxNative(products.Sum() + last.Biases[0], last.Floor), last.Ceiling(0));
    }

    public override void Accept(ReadOnlySpan<Change> changes)
    {
        var spare = sums;
        sums = triedSums;
        triedSums = spare;
    }

    private sealed class Stage
    {
        private readonly float* ceilings;
        private readonly float floor;

        public Stage(Layer layer, Arena arena)
        {
            (Inputs, Width, floor) = (layer.Inputs, Lanes.Pad(layer.Units), layer.Floor);
            Weights = arena.Floats(Lanes.Pad(Inputs, 4) * Width);
            Biases = arena.Floats(Width);
            Outputs = arena.Floats(Width);
            ceilings = arena.Floats(Width);
            for (var u = 0; u < layer.Units; u++)
            {
                (Biases[u], ceilings[u]) = (layer.Biases[u], layer.Ceiling(u));
                for (var i = 0; i < Inputs; i++)
                    Weights[i * Width + u] = layer.Weights[u * Inputs + i];
            }
        }

        public int Inputs { get; }

        public int Width { get; }

        /// <summary>One row per input.</summary>
        public float* Weights { get; }

        public float* Biases { get; }

        public float* Outputs { get; }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Activate(T sum, nint at) =>
            T.Min(T.Max(sum, T.Of(floor)), T.Load(ceilings + at)).Store(Outputs + at);
    }
}

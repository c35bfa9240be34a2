using System.Runtime.CompilerServices;
using Ica.Core.Numerics;

namespace Ica.Trainer.Networks;

internal static class SimdEngine
{
    public static void Train(TrainingPlan plan, CancellationToken cancel)
    {
        using var arena = new Arena();
        if (Lanes.AreWide)
            new SimdEngine<WideLanes>(plan, arena).Train(cancel);
        else
            new SimdEngine<PortableLanes>(plan, arena).Train(cancel);
    }
}

/// <summary>Forward pass, backward pass and Adam in vector code, with no allocation per step. Units run along the vectors.</summary>
internal sealed unsafe class SimdEngine<T>
    where T : struct, ILanes<T>
{
    private readonly TrainingPlan plan;
    private readonly Stage[] hidden;
    private readonly Stage output;
    private readonly float* data;
    private readonly float* inputs;
    private readonly float* targets;
    private readonly int inputWidth;
    private readonly bool dropout;
    private readonly bool squaredLoss;

    public SimdEngine(TrainingPlan plan, Arena arena)
    {
        this.plan = plan;
        (inputWidth, dropout, squaredLoss) = (
            Lanes.Pad(plan.Layers[0].Inputs),
            plan.Settings.Dropout > 0,
            plan.Settings.Loss == V1.Loss.Mse
        );
        var rows = Lanes.Pad(plan.BatchSize, MatrixProduct.RowBlock);
        data = arena.Floats(plan.Targets.Length * inputWidth);
        inputs = arena.Floats(rows * inputWidth);
        targets = arena.Floats(rows);
        for (var k = 0; k < plan.Targets.Length; k++)
            plan.WriteInputs(k, new(data + k * inputWidth, inputWidth));
        hidden =
        [
            .. plan.Layers[..^1]
                .Select((layer, k) => new Stage(layer.Inputs, layer.Units, rows, plan.Penalties(k), arena)),
        ];

        // The single output unit is stored as one row, so that its weights run along the vectors too.
        output = new(1, plan.Layers[^1].Inputs, 0, plan.Penalties(hidden.Length), arena);
        CopyParameters((ref mine, ref theirs) => mine = theirs);
        for (var k = 0; k < hidden.Length; k++)
        {
            for (var u = 0; u < hidden[k].Units; u++)
                hidden[k].Ceilings[u] = plan.Layers[k].Ceiling(u);
        }
    }

    private delegate void Copy(ref float mine, ref float theirs);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Train(CancellationToken cancel)
    {
        var (clock, batchSize, values, monotone) = (new AdamClock(), plan.BatchSize, plan.Targets, plan.Monotone);
        for (var epoch = 0; epoch < plan.Settings.Epochs; epoch++)
        {
            var (order, rate) = (plan.Shuffle(), plan.Rate(epoch));
            for (var start = 0; start < order.Length; start += batchSize)
            {
                cancel.ThrowIfCancellationRequested();
                var rows = Math.Min(batchSize, order.Length - start);
                for (var r = 0; r < rows; r++)
                {
                    float* from = data + order[start + r] * inputWidth,
                        to = inputs + r * inputWidth;
                    for (var j = 0; j < inputWidth; j += T.Count)
                        T.Load(from + j).Store(to + j);
                    targets[r] = values[order[start + r]];
                }

                Forward(rows);
                Compare(rows, monotone);
                Backward(rows);
                var step = clock.Tick(rate);
                foreach (var stage in hidden)
                    Update(stage, step, monotone);
                Update(output, step, monotone);
            }
        }

        CopyParameters((ref mine, ref theirs) => theirs = mine);
    }

    private static void Update(Stage stage, float step, bool monotone)
    {
        var weights = (int)(stage.Biases - stage.Parameters);
        Adam(stage, 0, weights, step, monotone ? 0 : float.NegativeInfinity, float.PositiveInfinity);
        Adam(
            stage,
            weights,
            weights + stage.Width,
            step,
            float.NegativeInfinity,
            monotone ? 0 : float.PositiveInfinity
        );
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Adam(Stage stage, nint from, nint to, float step, float least, float most)
    {
        T l1 = T.Of(stage.L1),
            l2 = T.Of(2 * stage.L2),
            size = T.Of(step),
            floor = T.Of(least),
            ceiling = T.Of(most),
            zero = default,
            tiny = T.Of(1e-15f);
        T beta1 = T.Of(TrainingPlan.Beta1),
            rest1 = T.Of(1 - TrainingPlan.Beta1),
            beta2 = T.Of(TrainingPlan.Beta2),
            rest2 = T.Of(1 - TrainingPlan.Beta2),
            epsilon = T.Of(TrainingPlan.Epsilon);
        float* parameters = stage.Parameters,
            gradients = stage.Gradients,
            means = stage.Means,
            squares = stage.Squares;
        for (var k = from; k < to; k += T.Count)
        {
            var w = T.Load(parameters + k);
            var g =
                T.MultiplyAdd(l2, w, T.Load(gradients + k))
                + (T.WhereGreater(w, zero, l1) - T.WhereGreater(zero, w, l1));
            var m = T.MultiplyAdd(beta1, T.Load(means + k), rest1 * g);

            // A dead unit's moments and weights decay into denormals, which are very slow: hold them out of that range.
            var v = T.MultiplyAdd(beta2, T.Load(squares + k), T.MultiplyAdd(rest2 * g, g, T.Of(1e-30f)));
            m = T.WhereGreater(T.Abs(m), tiny, m);
            w = T.Min(T.Max(w - size * m / (T.Sqrt(v) + epsilon), floor), ceiling);
            m.Store(means + k);
            v.Store(squares + k);
            T.WhereGreater(T.Abs(w), tiny, w).Store(parameters + k);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Forward(int rows)
    {
        var below = inputs;
        var belowWidth = inputWidth;
        foreach (var stage in hidden)
        {
            float* values = stage.Values,
                slopes = stage.Slopes;
            nint width = stage.Width,
                end = rows * width;
            MatrixProduct.Multiply<T>(below, belowWidth, 1, stage.Parameters, values, rows, stage.Inputs, width);
            if (dropout)
                plan.DrawMask(new(slopes, (int)end));
            for (nint j = 0; j < width; j += T.Count)
            {
                T bias = T.Load(stage.Biases + j),
                    ceiling = T.Load(stage.Ceilings + j),
                    zero = default;
                for (var k = j; k < end; k += width)
                {
                    T sum = T.Load(values + k) + bias,
                        kept = dropout ? T.Load(slopes + k) : T.Of(1);
                    (T.Min(T.Max(sum, zero), ceiling) * kept).Store(values + k);
                    T.WhereGreater(sum, zero, T.WhereGreater(ceiling, sum, kept)).Store(slopes + k);
                }
            }

            below = values;
            belowWidth = stage.Width;
        }
    }

    /// <summary>The output unit and the loss, and from them the gradients of that unit and of the last hidden values.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Compare(int rows, bool linear)
    {
        var last = hidden[^1];
        nint width = last.Width;
        float* weights = output.Parameters,
            values = last.Values,
            deltas = last.Deltas;
        float bias = output.Biases[0],
            biasGradient = 0,
            share = 1f / rows;
        for (nint r = 0; r < rows; r++)
        {
            T products = default;
            for (nint j = 0; j < width; j += T.Count)
                products = T.MultiplyAdd(T.Load(values + r * width + j), T.Load(weights + j), products);
            var sum = products.Sum() + bias;
            var error = sum - targets[r];

            // The target's slot now takes the slope of the loss. Signs are random, so they are taken without a branch.
            var slope =
                squaredLoss ? 2 * error
                : error == 0 ? 0
                : float.CopySign(1, error);
            biasGradient += targets[r] = linear || sum > 0 ? slope * share : 0;
        }

        for (nint j = 0; j < width; j += T.Count)
        {
            T gradient = default,
                weight = T.Load(weights + j);
            for (nint r = 0; r < rows; r++)
            {
                var slope = T.Of(targets[r]);
                gradient = T.MultiplyAdd(slope, T.Load(values + r * width + j), gradient);
                (slope * weight).Store(deltas + r * width + j);
            }

            gradient.Store(output.Gradients + j);
        }

        output.Gradients[output.Biases - output.Parameters] = linear ? 0 : biasGradient;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Backward(int rows)
    {
        for (var layer = hidden.Length - 1; layer >= 0; layer--)
        {
            var stage = hidden[layer];
            float* deltas = stage.Deltas,
                slopes = stage.Slopes,
                weights = stage.Parameters,
                transposed = stage.Transposed;
            nint width = stage.Width,
                end = rows * width;
            for (nint j = 0; j < width; j += T.Count)
            {
                T sum = default;
                for (var k = j; k < end; k += width)
                {
                    var delta = T.Load(deltas + k) * T.Load(slopes + k);
                    delta.Store(deltas + k);
                    sum += delta;
                }

                sum.Store(stage.Gradients + (stage.Biases - weights) + j);
            }

            nint belowWidth = layer == 0 ? inputWidth : hidden[layer - 1].Width,
                inputCount = stage.Inputs,
                units = stage.Units;
            MatrixProduct.Multiply<T>(
                layer == 0 ? inputs : hidden[layer - 1].Values,
                1,
                belowWidth,
                deltas,
                stage.Gradients,
                stage.Inputs,
                rows,
                width
            );
            if (layer == 0)
                break;
            for (nint u = 0; u < units; u++)
            {
                float* from = weights + u,
                    to = transposed + u * belowWidth;
                for (nint i = 0; i < inputCount; i += 4, from += 4 * width)
                    (to[i], to[i + 1], to[i + 2], to[i + 3]) = (from[0], from[width], from[2 * width], from[3 * width]);
            }

            MatrixProduct.Multiply<T>(
                deltas,
                width,
                1,
                transposed,
                hidden[layer - 1].Deltas,
                rows,
                stage.Units,
                belowWidth
            );
        }
    }

    private void CopyParameters(Copy copy)
    {
        for (var k = 0; k < plan.Layers.Length; k++)
        {
            var (layer, stage) = (plan.Layers[k], k < hidden.Length ? hidden[k] : output);
            for (var u = 0; u < layer.Units; u++)
            {
                copy(ref stage.Biases[u], ref layer.Biases[u]);
                for (int i = 0, count = layer.Inputs; i < count; i++)
                    copy(
                        ref stage.Parameters[stage == output ? i : i * stage.Width + u],
                        ref layer.Weights[u * count + i]
                    );
            }
        }
    }

    /// <summary>One layer's buffers. Parameters are a row of weights per input, then a row of biases. Padding stays 0.</summary>
    private sealed class Stage
    {
        public Stage(int inputs, int units, int rows, (float L1, float L2) penalties, Arena arena)
        {
            (Inputs, Units, Width, L1, L2) = (inputs, units, Lanes.Pad(units), penalties.L1, penalties.L2);
            var size = (Lanes.Pad(inputs, MatrixProduct.RowBlock) + 1) * Width;
            Parameters = arena.Floats(size);
            Biases = Parameters + size - Width;
            Gradients = arena.Floats(size);
            Means = arena.Floats(size);
            Squares = arena.Floats(size);
            Transposed = arena.Floats(units * Lanes.Pad(inputs));
            Ceilings = arena.Floats(Width);
            Values = arena.Floats(rows * Width);
            Slopes = arena.Floats(rows * Width);
            Deltas = arena.Floats(rows * Width);
        }

        public int Inputs { get; }

        public int Units { get; }

        public int Width { get; }

        public float L1 { get; }

        public float L2 { get; }

        public float* Parameters { get; }

        public float* Biases { get; }

        public float* Gradients { get; }

        public float* Means { get; }

        public float* Squares { get; }

        public float* Transposed { get; }

        public float* Ceilings { get; }

        public float* Values { get; }

        /// <summary>The derivative of each value by its unit's input, dropout included.</summary>
        public float* Slopes { get; }

        public float* Deltas { get; }
    }
}

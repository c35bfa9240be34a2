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

/// <summary>
/// Forward pass, backward pass and Adam in vector code, with no allocation per step. Units run along the vectors, and
/// each report of a batch is a row.
/// </summary>
internal sealed unsafe class SimdEngine<T>
    where T : struct, ILanes<T>
{
    private readonly TrainingPlan plan;
    private readonly bool hasDropout;
    private readonly bool hasSquaredLoss;
    private readonly bool isMonotone;
    private readonly SimdLayer[] hidden;

    /// <summary>The single output unit is stored as one row, so that its weights run along the vectors too.</summary>
    private readonly SimdLayer output;

    private readonly int inputWidth;
    private readonly float* allInputs;
    private readonly float* batchInputs;
    private readonly float* batchTargets;

    /// <summary>For each row of the batch, the derivative of the loss by the output unit's input.</summary>
    private readonly float* outputDeltas;

    public SimdEngine(TrainingPlan plan, Arena arena)
    {
        this.plan = plan;
        hasDropout = plan.Settings.Dropout > 0;
        hasSquaredLoss = plan.Settings.Loss == V1.Loss.Mse;
        isMonotone = plan.Monotone;

        inputWidth = Lanes.Pad(plan.Layers[0].Inputs);
        allInputs = arena.Floats(plan.Targets.Length * inputWidth);
        for (var report = 0; report < plan.Targets.Length; report++)
            plan.WriteInputs(report, new(allInputs + report * inputWidth, inputWidth));

        var rows = Lanes.Pad(plan.BatchSize, MatrixProduct.RowBlock);
        batchInputs = arena.Floats(rows * inputWidth);
        batchTargets = arena.Floats(rows);
        outputDeltas = arena.Floats(rows);

        hidden = new SimdLayer[plan.Layers.Length - 1];
        for (var k = 0; k < hidden.Length; k++)
            hidden[k] = NewHiddenLayer(k, rows, arena);
        output = new(inputs: 1, units: plan.Layers[^1].Inputs, rows: 0, plan.PenaltiesOf(hidden.Length), arena);

        PairParameters((ref inEngine, ref inPlan) => inEngine = inPlan);
    }

    private delegate void ParameterAction(ref float inEngine, ref float inPlan);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Train(CancellationToken cancel)
    {
        var clock = new AdamClock();
        var batchSize = plan.BatchSize;
        for (var epoch = 0; epoch < plan.Settings.Epochs; epoch++)
        {
            var order = plan.Shuffle();
            var learningRate = plan.LearningRate(epoch);
            for (var start = 0; start < order.Length; start += batchSize)
            {
                cancel.ThrowIfCancellationRequested();
                var rows = Math.Min(batchSize, order.Length - start);
                LoadBatch(order.AsSpan(start, rows));

                Forward(rows);
                DifferentiateLoss(rows);
                BackwardThroughOutput(rows);
                BackwardThroughHidden(rows);
                Update(clock.NextStepSize(learningRate));
            }
        }

        PairParameters((ref inEngine, ref inPlan) => inPlan = inEngine);
    }

    /// <summary>delta *= slope, and a bias's gradient is the sum of its unit's deltas.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void BackwardThroughActivation(SimdLayer layer, int rows)
    {
        var deltas = layer.Deltas;
        var slopes = layer.Slopes;
        nint width = layer.Width;
        var end = rows * width;
        for (nint unit = 0; unit < width; unit += T.Count)
        {
            T sum = default;
            for (var k = unit; k < end; k += width)
            {
                var delta = T.Load(deltas + k) * T.Load(slopes + k);
                delta.Store(deltas + k);
                sum += delta;
            }

            sum.Store(layer.BiasGradients + unit);
        }
    }

    /// <summary>gradients = transpose(inputs) * deltas. Swapping the two steps transposes the inputs.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void WriteWeightGradients(SimdLayer layer, float* inputs, int widthOfInputs, int rows) =>
        MatrixProduct.Multiply<T>(
            inputs,
            1,
            widthOfInputs,
            layer.Deltas,
            layer.Gradients,
            layer.Inputs,
            rows,
            layer.Width
        );

    /// <summary>deltas below = deltas * transpose(weights).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void PassDeltasDown(SimdLayer layer, SimdLayer below, int rows)
    {
        TransposeWeights(layer, below.Width);
        MatrixProduct.Multiply<T>(
            layer.Deltas,
            layer.Width,
            1,
            layer.Transposed,
            below.Deltas,
            rows,
            layer.Units,
            below.Width
        );
    }

    /// <summary>transposed[unit, input] = weights[input, unit], unrolled over the four rows of a block.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void TransposeWeights(SimdLayer layer, nint transposedWidth)
    {
        const int Unrolled = 4;

        nint width = layer.Width;
        nint inputs = layer.Inputs;
        nint units = layer.Units;
        for (nint unit = 0; unit < units; unit++)
        {
            var from = layer.Parameters + unit;
            var to = layer.Transposed + unit * transposedWidth;
            for (nint input = 0; input < inputs; input += Unrolled)
            {
                to[input] = from[0];
                to[input + 1] = from[width];
                to[input + 2] = from[2 * width];
                to[input + 3] = from[3 * width];
                from += Unrolled * width;
            }
        }
    }

    private SimdLayer NewHiddenLayer(int index, int rows, Arena arena)
    {
        var planned = plan.Layers[index];
        var layer = new SimdLayer(planned.Inputs, planned.Units, rows, plan.PenaltiesOf(index), arena);
        for (var unit = 0; unit < layer.Units; unit++)
            layer.Ceilings[unit] = planned.Ceiling(unit);
        return layer;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void LoadBatch(ReadOnlySpan<int> reports)
    {
        var targets = plan.Targets;
        var width = inputWidth;
        for (var row = 0; row < reports.Length; row++)
        {
            var from = allInputs + reports[row] * width;
            var to = batchInputs + row * width;
            for (var good = 0; good < width; good += T.Count)
                T.Load(from + good).Store(to + good);

            batchTargets[row] = targets[reports[row]];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Forward(int rows)
    {
        var below = batchInputs;
        var belowWidth = inputWidth;
        foreach (var layer in hidden)
        {
            MatrixProduct.Multiply<T>(
                below,
                belowWidth,
                1,
                layer.Parameters,
                layer.Values,
                rows,
                layer.Inputs,
                layer.Width
            );
            if (hasDropout)
                plan.DrawMask(new(layer.Slopes, rows * layer.Width));
            Activate(layer, rows);

            below = layer.Values;
            belowWidth = layer.Width;
        }
    }

    /// <summary>
    /// value = clamp(product + bias, 0, ceiling) * mask, and the slope is the mask where nothing was clamped. On entry
    /// the values hold the products, and the slopes hold the dropout mask if there is one.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Activate(SimdLayer layer, int rows)
    {
        T zero = default;
        var values = layer.Values;
        var slopes = layer.Slopes;
        nint width = layer.Width;
        var end = rows * width;
        for (nint unit = 0; unit < width; unit += T.Count)
        {
            var bias = T.Load(layer.Biases + unit);
            var ceiling = T.Load(layer.Ceilings + unit);
            for (var k = unit; k < end; k += width)
            {
                var sum = T.Load(values + k) + bias;
                var mask = hasDropout ? T.Load(slopes + k) : T.Of(1);
                (T.Min(T.Max(sum, zero), ceiling) * mask).Store(values + k);
                T.WhereGreater(sum, zero, T.WhereGreater(ceiling, sum, mask)).Store(slopes + k);
            }
        }
    }

    /// <summary>
    /// Works out the output unit, and the slope of the batch's mean loss there. A monotone network's output is linear
    /// and has no bias; any other's is a ReLU.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DifferentiateLoss(int rows)
    {
        var values = hidden[^1].Values;
        nint width = hidden[^1].Width;
        var weights = output.Parameters;
        var bias = output.Biases[0];
        var sharePerRow = 1f / rows;

        var biasGradient = 0f;
        for (nint row = 0; row < rows; row++)
        {
            T products = default;
            for (nint unit = 0; unit < width; unit += T.Count)
                products = T.MultiplyAdd(T.Load(values + row * width + unit), T.Load(weights + unit), products);

            var prediction = products.Sum() + bias;
            var slope = LossSlope(prediction - batchTargets[row]);
            var delta = isMonotone || prediction > 0 ? slope * sharePerRow : 0;
            outputDeltas[row] = delta;
            biasGradient += delta;
        }

        output.BiasGradients[0] = isMonotone ? 0 : biasGradient;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private float LossSlope(float error)
    {
        if (hasSquaredLoss)
            return 2 * error;

        // Signs are random, so they are taken without a branch.
        return error == 0 ? 0 : float.CopySign(1, error);
    }

    /// <summary>
    /// An output weight's gradient is the sum over rows of delta * value, and that value's delta is delta * weight.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void BackwardThroughOutput(int rows)
    {
        var values = hidden[^1].Values;
        var deltas = hidden[^1].Deltas;
        nint width = hidden[^1].Width;
        for (nint unit = 0; unit < width; unit += T.Count)
        {
            T gradient = default;
            var weight = T.Load(output.Parameters + unit);
            for (nint row = 0; row < rows; row++)
            {
                var delta = T.Of(outputDeltas[row]);
                gradient = T.MultiplyAdd(delta, T.Load(values + row * width + unit), gradient);
                (delta * weight).Store(deltas + row * width + unit);
            }

            gradient.Store(output.Gradients + unit);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void BackwardThroughHidden(int rows)
    {
        for (var k = hidden.Length - 1; k > 0; k--)
        {
            var layer = hidden[k];
            var below = hidden[k - 1];
            BackwardThroughActivation(layer, rows);
            WriteWeightGradients(layer, below.Values, below.Width, rows);
            PassDeltasDown(layer, below, rows);
        }

        BackwardThroughActivation(hidden[0], rows);
        WriteWeightGradients(hidden[0], batchInputs, inputWidth, rows);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Update(float stepSize)
    {
        foreach (var layer in hidden)
            SimdAdam<T>.Update(layer, stepSize, isMonotone);
        SimdAdam<T>.Update(output, stepSize, isMonotone);
    }

    /// <summary>Visits each parameter in both of its places: the plan has a row of weights per unit.</summary>
    private void PairParameters(ParameterAction action)
    {
        foreach (var (index, planned) in plan.Layers.Index())
        {
            var isOutput = index == hidden.Length;
            var layer = isOutput ? output : hidden[index];
            var inputStep = isOutput ? 1 : layer.Width;
            var inputs = planned.Inputs;
            for (var unit = 0; unit < planned.Units; unit++)
            {
                action(ref layer.Biases[unit], ref planned.Biases[unit]);
                for (var input = 0; input < inputs; input++)
                    action(ref layer.Parameters[input * inputStep + unit], ref planned.Weights[unit * inputs + input]);
            }
        }
    }
}

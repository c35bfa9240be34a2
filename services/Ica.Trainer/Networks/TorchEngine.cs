using Ica.Core.Numerics;
using static TorchSharp.torch;

namespace Ica.Trainer.Networks;

/// <summary>
/// The reference engine: TorchSharp with autograd. Networks of one shape are stacked, so each step is a few batched
/// products. It runs on one thread throughout, because dispose scopes do not follow an await.
/// </summary>
internal sealed class TorchEngine
{
    private readonly TrainingPlan[] plans;

    /// <summary>Stands for all the plans, in what a stack has in common: shape, settings and steps.</summary>
    private readonly TrainingPlan common;

    /// <summary>The rows that each network has in a batch.</summary>
    private readonly int rows;

    /// <summary>By network, report and good.</summary>
    private readonly float[][][] allInputs;
    private readonly StackedLayer[] layers;

    private TorchEngine(TrainingPlan[] plans)
    {
        this.plans = plans;
        common = plans[0];
        rows = plans.Max(plan => plan.BatchSize);
        allInputs = [.. plans.Select(InputsOf)];
        layers = [.. Enumerable.Range(0, common.Layers.Length).Select(StackLayer)];
    }

    public static void Train(IEnumerable<TrainingPlan> plans, CancellationToken cancel)
    {
        // A job has one core. OpenMP keeps this setting per calling thread.
        set_num_threads(1);

        foreach (var stack in plans.GroupBy(plan => (plan.Settings, plan.Monotone, plan.StepsPerEpoch)))
        {
            using var scope = NewDisposeScope();
            new TorchEngine([.. stack]).Train(cancel);
        }
    }

    private static float[][] InputsOf(TrainingPlan plan)
    {
        var inputs = new float[plan.Targets.Length][];
        for (var report = 0; report < inputs.Length; report++)
        {
            inputs[report] = new float[plan.Layers[0].Inputs];
            plan.WriteInputs(report, inputs[report]);
        }

        return inputs;
    }

    private StackedLayer StackLayer(int index)
    {
        var shape = common.Layers[index];
        float[][] weights = [.. plans.Select(plan => plan.Layers[index].Weights)];
        float[][] biases = [.. plans.Select(plan => plan.Layers[index].Biases)];
        return new(new(weights, shape.Units, shape.Inputs), new(biases, 1, shape.Units));
    }

    private void Train(CancellationToken cancel)
    {
        var clock = new AdamClock();
        for (var epoch = 0; epoch < common.Settings.Epochs; epoch++)
        {
            int[][] orders = [.. plans.Select(plan => plan.Shuffle())];
            for (var step = 0; step < common.StepsPerEpoch; step++)
            {
                cancel.ThrowIfCancellationRequested();
                using var scope = NewDisposeScope();

                int[][] reportsByNetwork = [.. orders.Select(order => ReportsOfStep(order, step))];
                Loss(reportsByNetwork).backward();
                Update(clock.NextStepSize(common.LearningRate(epoch)));
            }
        }

        foreach (var layer in layers)
        {
            layer.Weights.WriteBack();
            layer.Biases.WriteBack();
        }
    }

    private int[] ReportsOfStep(int[] order, int step)
    {
        var start = step * rows;
        var end = Math.Min(order.Length, start + rows);
        return order[start..end];
    }

    /// <summary>The sum of the networks' mean losses, without penalties.</summary>
    private Tensor Loss(int[][] reportsByNetwork)
    {
        var batch = LoadBatch(reportsByNetwork);

        var values = batch.Inputs;
        for (var layer = 0; layer < layers.Length; layer++)
        {
            values = Forward(layer, values);
            var isHidden = layer < layers.Length - 1;
            if (isHidden && common.Settings.Dropout != 0)
                values *= DrawMasks(common.Layers[layer].Units, reportsByNetwork);
        }

        var errors = values - batch.Targets;
        var losses = common.Settings.Loss == V1.Loss.Mse ? errors * errors : errors.abs();
        return (losses * batch.Shares).sum();
    }

    private Batch LoadBatch(int[][] reportsByNetwork)
    {
        var goods = common.Layers[0].Inputs;
        var inputs = new float[plans.Length * rows * goods];
        var targets = new float[plans.Length * rows];
        var shares = new float[plans.Length * rows];

        foreach (var (network, reports) in reportsByNetwork.Index())
        {
            for (var k = 0; k < reports.Length; k++)
            {
                var row = network * rows + k;
                allInputs[network][reports[k]].CopyTo(inputs, row * goods);
                targets[row] = plans[network].Targets[reports[k]];
                shares[row] = 1f / reports.Length;
            }
        }

        return new(Stacked(inputs, rows), Stacked(targets, rows), Stacked(shares, rows));
    }

    private Tensor Forward(int layer, Tensor inputs)
    {
        var shape = common.Layers[layer];
        var values = inputs.bmm(layers[layer].Weights.Value.transpose(1, 2));
        if (!shape.Linear)
        {
            using var scalars = new TorchScalars();
            values = values.add(layers[layer].Biases.Value, alpha: scalars.Of(1)).relu();
        }

        if (shape.Cutoffs.Length == 0)
            return values;

        float[] cutoffs = [.. plans.SelectMany(plan => plan.Layers[layer].Cutoffs)];
        return values.minimum(Stacked(cutoffs, rowsPerNetwork: 1));
    }

    /// <summary>Masks are drawn with the SIMD engine's padding, so that both engines drop the same units.</summary>
    private Tensor DrawMasks(int units, int[][] reportsByNetwork)
    {
        var width = Lanes.Pad(units);
        var masks = new float[plans.Length * rows * width];
        foreach (var (network, reports) in reportsByNetwork.Index())
            plans[network].DrawMask(masks.AsSpan(network * rows * width, reports.Length * width));

        return Stacked(masks, rows).narrow(2, 0, units);
    }

    private Tensor Stacked(float[] numbers, int rowsPerNetwork) =>
        tensor(numbers).view(plans.Length, rowsPerNetwork, -1);

    private void Update(float stepSize)
    {
        using var untracked = no_grad();
        using var scalars = new TorchScalars();
        foreach (var (index, layer) in layers.Index())
        {
            var penalties = common.PenaltiesOf(index);
            layer.Weights.TakeAdamStep(stepSize, penalties, scalars);
            if (!common.Layers[index].Linear)
                layer.Biases.TakeAdamStep(stepSize, penalties, scalars);

            if (common.Monotone)
            {
                layer.Weights.Value.clamp_min_(scalars.Of(0));
                layer.Biases.Value.clamp_max_(scalars.Of(0));
            }
        }
    }

    /// <summary>Weights are by network, unit and input. Biases are one row for each network.</summary>
    private sealed record StackedLayer(TorchParameter Weights, TorchParameter Biases);

    /// <param name="Shares">Each row's weight in the loss. A short batch is padded with rows of weight 0.</param>
    private sealed record Batch(Tensor Inputs, Tensor Targets, Tensor Shares);
}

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
    private readonly TrainingPlan first;
    private readonly int rows;
    private readonly float[][][] data;

    // Per layer: weights [network, unit, input] and biases [network, 1, unit].
    private readonly (Parameter Weights, Parameter Biases)[] layers;

    private TorchEngine(TrainingPlan[] plans)
    {
        (this.plans, first, rows) = (plans, plans[0], plans.Max(plan => plan.BatchSize));
        data =
        [
            .. plans.Select(plan =>
                plan.Targets.Select(
                        (_, k) =>
                        {
                            var row = new float[first.Layers[0].Inputs];
                            plan.WriteInputs(k, row);
                            return row;
                        }
                    )
                    .ToArray()
            ),
        ];
        layers =
        [
            .. first.Layers.Select(
                (layer, k) =>
                    (
                        new Parameter(
                            tensor(
                                [.. plans.SelectMany(plan => plan.Layers[k].Weights)],
                                [plans.Length, layer.Units, layer.Inputs],
                                ScalarType.Float32,
                                requires_grad: true
                            )
                        ),
                        new Parameter(
                            tensor(
                                [.. plans.SelectMany(plan => plan.Layers[k].Biases)],
                                [plans.Length, 1, layer.Units],
                                ScalarType.Float32,
                                requires_grad: true
                            )
                        )
                    )
            ),
        ];
    }

    public static void Train(IEnumerable<TrainingPlan> plans, CancellationToken cancel)
    {
        set_num_threads(1); // A job has one core. OpenMP keeps this setting per calling thread.
        foreach (var stack in plans.GroupBy(plan => (plan.Settings, plan.Monotone, plan.StepsPerEpoch)))
        {
            using var scope = NewDisposeScope();
            new TorchEngine([.. stack]).Train(cancel);
        }
    }

    private void Train(CancellationToken cancel)
    {
        var clock = new AdamClock();
        for (var epoch = 0; epoch < first.Settings.Epochs; epoch++)
        {
            int[][] orders = [.. plans.Select(plan => plan.Shuffle())];
            for (var step = 0; step < first.StepsPerEpoch; step++)
            {
                cancel.ThrowIfCancellationRequested();
                using var scope = NewDisposeScope();
                Loss([.. orders.Select(order => order[(step * rows)..Math.Min(order.Length, (step + 1) * rows)])])
                    .backward();
                Update(clock.Tick(first.Rate(epoch)));
            }
        }

        for (var k = 0; k < layers.Length; k++)
        {
            layers[k].Weights.CopyTo(plans.Select(plan => plan.Layers[k].Weights));
            layers[k].Biases.CopyTo(plans.Select(plan => plan.Layers[k].Biases));
        }
    }

    /// <summary>The sum of the networks' losses, without penalties. A short batch is padded with rows of weight 0.</summary>
    private Tensor Loss(int[][] batches)
    {
        var goods = first.Layers[0].Inputs;
        var (inputs, targets, shares) = (
            new float[plans.Length * rows * goods],
            new float[plans.Length * rows],
            new float[plans.Length * rows]
        );
        for (var n = 0; n < plans.Length; n++)
        {
            for (var r = 0; r < batches[n].Length; r++)
            {
                data[n][batches[n][r]].CopyTo(inputs, (n * rows + r) * goods);
                (targets[n * rows + r], shares[n * rows + r]) = (
                    plans[n].Targets[batches[n][r]],
                    1f / batches[n].Length
                );
            }
        }

        var z = Stacked(inputs);
        for (var k = 0; k < layers.Length; k++)
        {
            var layer = first.Layers[k];
            z = z.bmm(layers[k].Weights.Value.transpose(1, 2));
            if (!layer.Linear)
                z = (z + layers[k].Biases.Value).relu();
            if (layer.Cutoffs.Length > 0)
                z = z.minimum(Stacked([.. plans.SelectMany(plan => plan.Layers[k].Cutoffs)], 1));
            if (k == layers.Length - 1 || first.Settings.Dropout == 0)
                continue;

            var width = Lanes.Pad(layer.Units);
            var masks = new float[plans.Length * rows * width];
            for (var n = 0; n < plans.Length; n++)
                plans[n].DrawMask(masks.AsSpan(n * rows * width, batches[n].Length * width));
            z *= Stacked(masks).narrow(2, 0, layer.Units);
        }

        var errors = z - Stacked(targets);
        return ((first.Settings.Loss == V1.Loss.Mse ? errors.square() : errors.abs()) * Stacked(shares)).sum();
    }

    private Tensor Stacked(float[] numbers, int? height = null) =>
        tensor(numbers).view(plans.Length, height ?? rows, -1);

    private void Update(float step)
    {
        using var untracked = no_grad();
        for (var k = 0; k < layers.Length; k++)
        {
            var (weights, biases) = layers[k];
            weights.Adam(step, first.Penalties(k));
            if (!first.Layers[k].Linear)
                biases.Adam(step, first.Penalties(k));
            if (!first.Monotone)
                continue;
            weights.Value.clamp_min_(0);
            biases.Value.clamp_max_(0);
        }
    }

    private sealed class Parameter(Tensor value)
    {
        private readonly Tensor mean = zeros_like(value);
        private readonly Tensor square = zeros_like(value);

        public Tensor Value { get; } = value;

        // Written out because torch.optim.Adam puts epsilon in another place than Keras, which the paper used.
        public void Adam(float step, (float L1, float L2) penalties)
        {
            var gradient = Value.grad!;
            gradient.add_(Value, 2 * penalties.L2).add_(Value.sign(), penalties.L1);
            mean.mul_(TrainingPlan.Beta1).add_(gradient, 1 - TrainingPlan.Beta1);
            square.mul_(TrainingPlan.Beta2).addcmul_(gradient, gradient, 1 - TrainingPlan.Beta2);
            Value.addcdiv_(mean, square.sqrt().add_(TrainingPlan.Epsilon), -step);
            gradient.zero_();
        }

        public void CopyTo(IEnumerable<float[]> arrays)
        {
            using var numbers = Value.detach().data<float>();
            var (all, at) = (numbers.ToArray(), 0);
            foreach (var array in arrays)
            {
                all.AsSpan(at, array.Length).CopyTo(array);
                at += array.Length;
            }
        }
    }
}

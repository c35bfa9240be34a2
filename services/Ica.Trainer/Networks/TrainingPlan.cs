using System.Numerics;
using System.Runtime.CompilerServices;
using Ica.Core.Models;

namespace Ica.Trainer.Networks;

/// <summary>
/// All that the two engines must share to give the same network: data, initial weights, shuffles, dropout masks
/// and step sizes, drawn from the job's own seed. An engine trains <see cref="Layers"/> in place.
/// </summary>
internal sealed class TrainingPlan
{
    // Adam as Keras has it.
    public const float Beta1 = 0.9f;
    public const float Beta2 = 0.999f;
    public const float Epsilon = 1e-7f;

    private readonly Rng rng;
    private readonly int[] order;

    public TrainingPlan(Job job, int attempt)
    {
        Job = job;
        rng = Rng.For(job.Seed, "network", attempt);
        order = [.. Enumerable.Range(0, job.Reports.Length)];
        Targets = [.. job.Reports.Select(report => (float)(report.Value * job.Factor))];
        int[] widths = [job.Catalogue.Count, .. Settings.HiddenLayers, 1];
        Layers =
        [
            .. Enumerable
                .Range(1, widths.Length - 1)
                .Select(k =>
                    Monotone
                        ? Initialisation.Monotone(widths[k - 1], widths[k], k == widths.Length - 1, rng)
                        : Initialisation.Glorot(widths[k - 1], widths[k], rng)
                ),
        ];
    }

    public Job Job { get; }

    public V1.LearnerSettings Settings => Job.Settings;

    /// <summary>Weights stay at or above 0 and biases at or below, and the output has no bias.</summary>
    public bool Monotone => Job.Learner == V1.Learner.Mvnn;

    public Layer[] Layers { get; }

    public float[] Targets { get; }

    public int BatchSize => Math.Min(Settings.BatchSize, Targets.Length);

    public int StepsPerEpoch => (Targets.Length + BatchSize - 1) / BatchSize;

    /// <summary>Writes a report's inputs: the held share of each good.</summary>
    public void WriteInputs(int report, Span<float> row)
    {
        foreach (var (good, count) in Job.Reports[report].Bundle.Lots)
            row[good] = (float)count / Job.Catalogue.Units[good];
    }

    /// <summary>The order of the reports in the next epoch.</summary>
    public int[] Shuffle() => rng.Shuffle(order);

    public float Rate(int epoch) =>
        (float)(Settings.LearningRate * (Monotone ? 0.5 * (1 + Math.Cos(Math.PI * epoch / Settings.Epochs)) : 1));

    /// <summary>The penalty weights of a layer. A ReLU network's output layer is free.</summary>
    public (float L1, float L2) Penalties(int layer) =>
        Monotone || layer < Layers.Length - 1 ? ((float)Settings.L1, (float)Settings.L2) : (0, 0);

    /// <summary>
    /// Draws inverted dropout for one layer and step: 0 or 1 / (1 - rate). It hashes positions, so it runs in vectors
    /// and does not depend on their width. The length must be a multiple of 16.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void DrawMask(Span<float> mask)
    {
        var rate = Settings.Dropout;
        var (bar, keep) = (new Vector<uint>((uint)(rate * uint.MaxValue)), new Vector<float>((float)(1 / (1 - rate))));
        var positions = (new Vector<uint>((uint)rng.Next()) + Vector<uint>.Indices) * 0x9E3779B9;
        for (
            var k = 0;
            k < mask.Length;
            k += Vector<uint>.Count, positions += new Vector<uint>(0x9E3779B9 * (uint)Vector<uint>.Count)
        )
        {
            var hash = (positions ^ (positions >> 16)) * 0x85EBCA6B;
            hash = (hash ^ (hash >> 13)) * 0xC2B2AE35;
            (Vector.AsVectorSingle(Vector.GreaterThanOrEqual(hash, bar)) & keep).CopyTo(mask[k..]);
        }
    }

    /// <summary>The trained network, on counts and in money.</summary>
    public Network ToNetwork()
    {
        Require.That(
            Layers.All(layer => layer.Weights.Concat(layer.Biases).All(float.IsFinite)),
            "settings",
            "training diverged; set scale_to, or lower learning_rate"
        );
        var units = Job.Catalogue.Units;
        return new(
            [
                Layers[0] with
                {
                    Weights = [.. Layers[0].Weights.Select((weight, k) => weight / units[k % units.Length])],
                },
                .. Layers[1..],
            ],
            1 / Job.Factor
        );
    }
}

/// <summary>Adam's correction of its moments' bias, folded into the step size.</summary>
internal struct AdamClock()
{
    private double decay1 = 1;
    private double decay2 = 1;

    public float Tick(float rate)
    {
        // The floor keeps the products out of the slow denormal range.
        (decay1, decay2) = (Math.Max(decay1 * TrainingPlan.Beta1, 1e-30), Math.Max(decay2 * TrainingPlan.Beta2, 1e-30));
        return (float)(rate * Math.Sqrt(1 - decay2) / (1 - decay1));
    }
}

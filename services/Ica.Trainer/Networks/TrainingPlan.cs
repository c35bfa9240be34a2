using System.Numerics;
using System.Runtime.CompilerServices;
using Ica.Core.Models;
using Ica.Trainer.Jobs;

namespace Ica.Trainer.Networks;

/// <summary>The weights of |w| and of w^2 in the loss.</summary>
internal readonly record struct Penalties(float L1, float L2);

/// <summary>
/// All that the two engines must share to give the same network: data, initial weights, shuffles, dropout masks
/// and step sizes, drawn from the job's own seed. An engine trains <see cref="Layers"/> in place.
/// </summary>
internal sealed class TrainingPlan
{
    private readonly Rng rng;
    private readonly int[] order;

    public TrainingPlan(Job job, int attempt)
    {
        Job = job;
        rng = Rng.For(job.Seed, "network", attempt);
        order = [.. Enumerable.Range(0, job.Reports.Length)];
        Targets = [.. job.Reports.Select(report => (float)(report.Value * job.ScaleFactor))];
        Layers = DrawLayers();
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

    /// <summary>Constant, except that a monotone network's rate falls to 0 along a cosine.</summary>
    public float LearningRate(int epoch)
    {
        if (!Monotone)
            return (float)Settings.LearningRate;

        var annealing = (1 + Math.Cos(Math.PI * epoch / Settings.Epochs)) / 2;
        return (float)(Settings.LearningRate * annealing);
    }

    /// <summary>A ReLU network's output layer is free of penalties.</summary>
    public Penalties PenaltiesOf(int layer)
    {
        var isPenalised = Monotone || layer < Layers.Length - 1;
        return isPenalised ? new((float)Settings.L1, (float)Settings.L2) : default;
    }

    /// <summary>
    /// Draws inverted dropout for one layer and step: 0 or 1 / (1 - rate). It hashes positions, so it runs in vectors
    /// and does not depend on their width. The length must be a multiple of 16.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void DrawMask(Span<float> mask)
    {
        // 2^32 over the golden ratio, which spreads neighbouring positions far apart.
        const uint Spread = 0x9E3779B9;

        var rate = Settings.Dropout;
        var leastKeptHash = new Vector<uint>((uint)(rate * uint.MaxValue));
        var keptValue = new Vector<float>((float)(1 / (1 - rate)));

        var positions = (new Vector<uint>((uint)rng.Next()) + Vector<uint>.Indices) * Spread;
        var stride = new Vector<uint>(Spread * (uint)Vector<uint>.Count);
        for (var k = 0; k < mask.Length; k += Vector<uint>.Count)
        {
            var isKept = Vector.GreaterThanOrEqual(Hash(positions), leastKeptHash);
            (Vector.AsVectorSingle(isKept) & keptValue).CopyTo(mask[k..]);
            positions += stride;
        }
    }

    /// <summary>The trained network, on counts and in money.</summary>
    public Network ToNetwork()
    {
        var isFinite = Layers.All(layer => layer.Weights.Concat(layer.Biases).All(float.IsFinite));
        Require.That(isFinite, "settings", "training diverged; set scale_to, or lower learning_rate");

        // It was trained on held shares, so the first layer's weights are divided by the goods' units.
        var units = Job.Catalogue.Units;
        float[] weightsOnCounts = [.. Layers[0].Weights.Select((weight, k) => weight / units[k % units.Length])];
        var firstLayer = Layers[0] with { Weights = weightsOnCounts };
        return new([firstLayer, .. Layers[1..]], 1 / Job.ScaleFactor);
    }

    /// <summary>The two mixing rounds that end MurmurHash3.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<uint> Hash(Vector<uint> positions)
    {
        var hash = (positions ^ (positions >> 16)) * 0x85EBCA6B;
        return (hash ^ (hash >> 13)) * 0xC2B2AE35;
    }

    private Layer[] DrawLayers()
    {
        int[] widths = [Job.Catalogue.Count, .. Settings.HiddenLayers, 1];
        var layers = new Layer[widths.Length - 1];
        for (var k = 0; k < layers.Length; k++)
        {
            var inputs = widths[k];
            var units = widths[k + 1];
            layers[k] = Monotone
                ? Initialisation.Monotone(inputs, units, isOutput: k == layers.Length - 1, rng)
                : Initialisation.Glorot(inputs, units, rng);
        }

        return layers;
    }
}

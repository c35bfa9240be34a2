using Ica.Core.Models;

namespace Ica.Trainer.Networks;

/// <summary>A layer's first weights.</summary>
internal static class Initialisation
{
    /// <summary>
    /// Glorot's variance is 2 / (inputs + units), and a uniform draw's is a third of its limit squared.
    /// </summary>
    private const double GlorotGain = 6;

    /// <summary>The mean square of a uniform draw from 0 to a limit is the limit squared over this.</summary>
    private const double UniformMomentDivisor = 3;

    // What a monotone unit's weights should sum to, in mean and variance.
    private const double Mean = 1.025;
    private const double Variance = 0.09;

    // The limit of the large weights has a floor, and keeps a margin above the least that gives this variance.
    private const double LeastLargeLimit = 0.05;
    private const double LargeLimitMargin = 0.1;

    private const double LowestMonotoneBias = -0.05;

    public static Layer Glorot(int inputs, int units, Rng rng)
    {
        var limit = Math.Sqrt(GlorotGain / (inputs + units));
        var weights = Draw(inputs * units, () => rng.Uniform(-limit, limit));
        return new(weights, Biases: new float[units], Cutoffs: []);
    }

    /// <summary>
    /// The mixture of Weissteiner, Heiss, Siems and Seuken (2023). With weights that cannot be negative, Glorot's
    /// rule saturates every unit of a wide layer; this one keeps the mean and variance of a unit's input fixed.
    /// </summary>
    public static Layer Monotone(int inputs, int units, bool isOutput, Rng rng)
    {
        var mixture = MixtureFor(inputs);
        var weights = Draw(inputs * units, () => mixture.Draw(rng));
        if (isOutput)
            return new(weights, Biases: [0], Cutoffs: [], Linear: true);

        var biases = Draw(units, () => rng.Uniform(LowestMonotoneBias, 0));
        return new(weights, biases, Cutoffs: [.. Enumerable.Repeat(1f, units)]);
    }

    private static Mixture MixtureFor(double inputs)
    {
        // With few inputs, one uniform distribution has variance enough.
        if (inputs <= Mean * Mean / (UniformMomentDivisor * Variance))
        {
            var limit = 2 * Mean / inputs;
            return new(limit, limit, LargeShare: 1);
        }

        var leastForVariance = UniformMomentDivisor * (Mean * Mean + inputs * Variance) / (2 * Mean * inputs);
        var large = Math.Max(LeastLargeLimit, leastForVariance + LargeLimitMargin / inputs);

        // The share and the small limit then follow from the mean and the variance.
        var excess = Math.Pow(large * inputs - 2 * Mean, 2);
        var largeShare = 1 - excess / (excess - Mean * Mean + UniformMomentDivisor * inputs * Variance);
        var small = (2 * Mean - large * inputs * largeShare) / (inputs * (1 - largeShare));
        return new(small, large, largeShare);
    }

    private static float[] Draw(int count, Func<double> next)
    {
        var numbers = new float[count];
        for (var k = 0; k < count; k++)
            numbers[k] = (float)next();
        return numbers;
    }

    /// <summary>Two uniform distributions that start at 0.</summary>
    private sealed record Mixture(double SmallLimit, double LargeLimit, double LargeShare)
    {
        public double Draw(Rng rng)
        {
            var limit = rng.Uniform() < LargeShare ? LargeLimit : SmallLimit;
            return rng.Uniform(0, limit);
        }
    }
}

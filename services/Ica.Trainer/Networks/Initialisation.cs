using Ica.Core.Models;

namespace Ica.Trainer.Networks;

/// <summary>A layer's first weights.</summary>
internal static class Initialisation
{
    public static Layer Glorot(int inputs, int units, Rng rng)
    {
        var limit = Math.Sqrt(6.0 / (inputs + units));
        return new(Draw(inputs * units, () => rng.Uniform(-limit, limit)), new float[units], []);
    }

    /// <summary>
    /// The mixture of Weissteiner, Heiss, Siems and Seuken (2023). With weights that cannot be negative, Glorot's
    /// rule saturates every unit of a wide layer; this one keeps the mean and variance of a unit's input fixed.
    /// </summary>
    public static Layer Monotone(int inputs, int units, bool output, Rng rng)
    {
        const double Mean = 1.025,
            Variance = 0.09;
        double d = inputs,
            large = 2 * Mean / d,
            small = large,
            share = 1;
        if (d > Mean * Mean / (3 * Variance))
        {
            large = Math.Max(0.05, 3 * (Mean * Mean + d * Variance) / (2 * Mean * d) + 0.1 / d);
            var g = Math.Pow(large * d - 2 * Mean, 2);
            share = 1 - g / (g - Mean * Mean + 3 * d * Variance);
            small = (2 * Mean - large * d * share) / (d * (1 - share));
        }

        var weights = Draw(inputs * units, () => rng.Uniform(0, rng.Uniform() < share ? large : small));
        return output
            ? new(weights, [0], [], Linear: true)
            : new(weights, Draw(units, () => rng.Uniform(-0.05, 0)), Draw(units, () => 1));
    }

    private static float[] Draw(int count, Func<double> next)
    {
        var numbers = new float[count];
        for (var k = 0; k < count; k++)
            numbers[k] = (float)next();
        return numbers;
    }
}

namespace Ica.Tests.Support;

/// <summary>The random draws that the kinds of bids share.</summary>
internal static class Draws
{
    /// <summary>Both ends are included.</summary>
    public static int Between(this Rng rng, int least, int most) => least + rng.Below(most - least + 1);

    public static bool Happens(this Rng rng, double probability) => rng.Uniform() < probability;

    /// <summary>A factor within <paramref name="deviation"/> of 1.</summary>
    public static double Factor(this Rng rng, double deviation) => rng.Uniform(1 - deviation, 1 + deviation);

    /// <summary>1, and one more for as long as a draw of this probability succeeds.</summary>
    public static int Geometric(this Rng rng, double probability, int most)
    {
        var count = 1;
        while (count < most && rng.Happens(probability))
            count++;
        return count;
    }

    /// <summary>A position, with a probability in proportion to its weight. One weight must be positive.</summary>
    public static int Weighted(this Rng rng, double[] weights)
    {
        var left = rng.Uniform() * weights.Sum();
        foreach (var (position, weight) in weights.Index())
        {
            left -= weight;
            if (left < 0)
                return position;
        }

        return Array.FindLastIndex(weights, weight => weight > 0);
    }

    public static Bundle Subset(this Rng rng, int goods, int size) =>
        Bundle.Of(rng.Shuffle(Enumerable.Range(0, goods).ToArray()).Take(size));

    public static T[] Many<T>(int count, Func<T> draw) => [.. Enumerable.Range(0, count).Select(_ => draw())];

    public static int[] OneUnitEach(int goods) => Many(goods, () => 1);
}

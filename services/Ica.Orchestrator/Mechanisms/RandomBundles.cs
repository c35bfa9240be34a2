namespace Ica.Orchestrator.Mechanisms;

internal static class RandomBundles
{
    /// <summary>Distinct, non-empty bundles within the limits. Fewer than asked for if the catalogue has no more.</summary>
    public static IEnumerable<Bundle> Draw(Catalogue catalogue, AllocationLimit[] limits, int count, Rng rng)
    {
        var most = limits.MostUnits(catalogue.Units);
        return Enumerable
            .Range(0, 100 + 20 * count)
            .Select(_ => Uniform(most, limits, rng))
            .Where(bundle => !bundle.IsEmpty)
            .Distinct()
            .Take(count);
    }

    /// <summary>Uniform by rejection. Where the limits are too tight for that, the last draw is trimmed.</summary>
    private static Bundle Uniform(int[] most, AllocationLimit[] limits, Rng rng)
    {
        var counts = new int[most.Length];
        for (var tries = 1 + 10_000 / most.Length; tries > 0; tries--)
        {
            for (var g = 0; g < counts.Length; g++)
                counts[g] = rng.Below(most[g] + 1);
            if (limits.All(limit => limit.Goods.Sum(g => counts[g]) <= limit.MaxUnits))
                break;
        }

        return limits.Trim(counts, rng);
    }
}

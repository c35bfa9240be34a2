namespace Ica.Orchestrator.Mechanisms.ValueQueries;

internal static class RandomBundles
{
    // A small catalogue may not have the bundles that are wanted, so the draws are counted.
    private const int LeastDraws = 100;
    private const int DrawsPerBundle = 20;

    /// <summary>How many counts may be drawn in the hope of a bundle that keeps the limits.</summary>
    private const int CountsPerRejectionSample = 10_000;

    /// <summary>
    /// Distinct, non-empty bundles within the limits. Fewer than asked for if the catalogue has no more.
    /// </summary>
    public static IEnumerable<Bundle> Draw(Catalogue catalogue, AllocationLimit[] limits, int count, Rng rng)
    {
        var mostUnits = limits.MostUnits(catalogue.Units);
        var draws = Enumerable.Range(0, LeastDraws + DrawsPerBundle * count);
        var bundles = draws.Select(_ => Uniform(mostUnits, limits, rng));
        return bundles.Where(bundle => !bundle.IsEmpty).Distinct().Take(count);
    }

    /// <summary>Uniform by rejection. Where the limits are too tight for that, the last draw is trimmed.</summary>
    private static Bundle Uniform(int[] mostUnits, AllocationLimit[] limits, Rng rng)
    {
        var counts = new int[mostUnits.Length];
        var mostTries = 1 + CountsPerRejectionSample / counts.Length;
        for (var tries = 0; tries < mostTries; tries++)
        {
            for (var good = 0; good < counts.Length; good++)
                counts[good] = rng.Below(mostUnits[good] + 1);

            var keepsLimits = limits.All(limit => limit.Goods.Sum(good => counts[good]) <= limit.MaxUnits);
            if (keepsLimits)
                break;
        }

        return limits.Trim(counts, rng);
    }
}

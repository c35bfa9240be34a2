namespace Ica.Orchestrator.Mechanisms;

internal static class RandomBundles
{
    /// <summary>Distinct, non-empty bundles within the limits. Fewer than asked for if the catalogue has no more.</summary>
    public static IEnumerable<Bundle> Draw(Catalogue catalogue, AllocationLimit[] limits, int count, Rng rng)
    {
        int[] most = [.. catalogue.Units.Select((units, g) => limits.Where(limit => limit.Covers(g)).Aggregate(units, (least, limit) => Math.Min(least, limit.MaxUnits)))];
        return Enumerable.Range(0, 100 + 20 * count).Select(_ => Uniform(most, limits, rng)).Where(bundle => !bundle.IsEmpty).Distinct().Take(count);
    }

    /// <summary>Takes random units away until the counts respect the limits.</summary>
    public static Bundle Trim(int[] counts, AllocationLimit[] limits, Rng rng)
    {
        foreach (var limit in limits)
        {
            foreach (var g in rng.Shuffle([.. limit.Goods.SelectMany(g => Enumerable.Repeat(g, counts[g]))]).Skip(limit.MaxUnits)) counts[g]--;
        }

        return Bundle.FromCounts(counts);
    }

    /// <summary>Uniform by rejection. Where the limits are too tight for that, the last draw is trimmed.</summary>
    private static Bundle Uniform(int[] most, AllocationLimit[] limits, Rng rng)
    {
        var counts = new int[most.Length];
        for (var tries = 1 + 10_000 / most.Length; tries > 0; tries--)
        {
            for (var g = 0; g < counts.Length; g++) counts[g] = rng.Below(most[g] + 1);
            if (limits.All(limit => limit.Goods.Sum(g => counts[g]) <= limit.MaxUnits)) break;
        }

        return Trim(counts, limits, rng);
    }
}

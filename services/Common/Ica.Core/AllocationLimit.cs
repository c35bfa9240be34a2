namespace Ica.Core;

/// <summary>The most units that a bidder may win from a set of goods, which is given in ascending order.</summary>
internal sealed record AllocationLimit(int[] Goods, int MaxUnits)
{
    public bool Covers(int good) => Array.BinarySearch(Goods, good) >= 0;

    public bool Allows(Bundle bundle)
    {
        var held = 0;
        for (var k = 0; k < bundle.Goods.Length; k++)
            held += Covers(bundle.Goods[k]) ? bundle.Counts[k] : 0;
        return held <= MaxUnits;
    }
}

internal static class AllocationLimits
{
    public static bool Allow(this IReadOnlyList<AllocationLimit> limits, Bundle bundle)
    {
        for (var l = 0; l < limits.Count; l++)
        {
            if (!limits[l].Allows(bundle))
                return false;
        }

        return true;
    }

    /// <summary>The most units of each good that the limits allow when nothing else is held.</summary>
    public static int[] MostUnits(this IReadOnlyList<AllocationLimit> limits, int[] units) =>
        [
            .. units.Select(
                (count, g) =>
                    limits
                        .Where(limit => limit.Covers(g))
                        .Aggregate(count, (least, limit) => Math.Min(least, limit.MaxUnits))
            ),
        ];

    /// <summary>Takes random units away until the counts respect the limits.</summary>
    public static Bundle Trim(this IReadOnlyList<AllocationLimit> limits, int[] counts, Rng rng)
    {
        foreach (var limit in limits)
        {
            foreach (
                var g in rng.Shuffle([.. limit.Goods.SelectMany(g => Enumerable.Repeat(g, counts[g]))])
                    .Skip(limit.MaxUnits)
            )
                counts[g]--;
        }

        return Bundle.FromCounts(counts);
    }
}

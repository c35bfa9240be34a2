namespace Ica.Core;

/// <summary>The most units that a bidder may win from a set of goods, which is given in ascending order.</summary>
internal sealed record AllocationLimit(int[] Goods, int MaxUnits)
{
    public bool Covers(int good) => Array.BinarySearch(Goods, good) >= 0;

    public bool Allows(Bundle bundle) => UnitsIn(bundle) <= MaxUnits;

    /// <summary>The units of the bundle that count against the limit.</summary>
    public int UnitsIn(Bundle bundle)
    {
        var heldUnits = 0;
        for (var k = 0; k < bundle.Goods.Length; k++)
        {
            if (Covers(bundle.Goods[k]))
                heldUnits += bundle.Counts[k];
        }

        return heldUnits;
    }
}

/// <summary>All of one bidder's limits together.</summary>
internal static class AllocationLimits
{
    public static bool Allow(this IReadOnlyList<AllocationLimit> limits, Bundle bundle)
    {
        for (var k = 0; k < limits.Count; k++)
        {
            if (!limits[k].Allows(bundle))
                return false;
        }

        return true;
    }

    /// <summary>The most units of each good that the limits allow when nothing else is held.</summary>
    public static int[] MostUnits(this IReadOnlyList<AllocationLimit> limits, int[] units)
    {
        int[] mostUnits = [.. units];
        foreach (var limit in limits)
        {
            for (var good = 0; good < mostUnits.Length; good++)
            {
                if (limit.Covers(good))
                    mostUnits[good] = Math.Min(mostUnits[good], limit.MaxUnits);
            }
        }

        return mostUnits;
    }

    /// <summary>Takes random units away until the counts respect the limits.</summary>
    public static Bundle Trim(this IReadOnlyList<AllocationLimit> limits, int[] counts, Rng rng)
    {
        foreach (var limit in limits)
        {
            var heldUnits = limit.Goods.SelectMany(good => Enumerable.Repeat(good, counts[good])).ToArray();
            var excessUnits = rng.Shuffle(heldUnits).Skip(limit.MaxUnits);
            foreach (var good in excessUnits)
                counts[good]--;
        }

        return Bundle.FromCounts(counts);
    }
}

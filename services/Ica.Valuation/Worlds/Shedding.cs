namespace Ica.Valuation.Worlds;

/// <summary>Brings a bundle within limits that a world's exact method cannot take into account.</summary>
internal static class Shedding
{
    /// <summary>Far beyond a limit, one unit in so many of the excess goes at once, to save evaluations.</summary>
    private const int ExcessPerDrop = 4;

    /// <summary>Drops the units that are missed least, until the limits hold and each unit left adds profit.</summary>
    public static Bundle Within(AllocationLimit[] limits, Bundle bundle, Func<Bundle, double> profitOf)
    {
        if (limits.Allow(bundle))
            return bundle;

        while (limits.FirstOrDefault(limit => !limit.Allows(bundle)) is { } broken)
        {
            var covered = bundle.Lots.Where(lot => broken.Covers(lot.Good)).ToArray();
            var excess = covered.Sum(lot => lot.Count) - broken.MaxUnits;
            var leastMissed = covered.Select(lot => lot.Good).OrderByDescending(good => profitOf(WithoutUnit(good)));
            foreach (var good in leastMissed.Take(Math.Max(1, excess / ExcessPerDrop)).ToArray())
                bundle = WithoutUnit(good);
        }

        while (bundle.Goods.ToArray().Select(WithoutUnit).MaxBy(profitOf) is { } smaller && IsNoWorse(smaller))
            bundle = smaller;

        return profitOf(bundle) > 0 ? bundle : Bundle.Empty;

        bool IsNoWorse(Bundle other) => profitOf(other) >= profitOf(bundle);

        Bundle WithoutUnit(int good)
        {
            var counts = bundle.ToCounts(bundle.Goods[^1] + 1);
            counts[good]--;
            return Bundle.FromCounts(counts);
        }
    }
}

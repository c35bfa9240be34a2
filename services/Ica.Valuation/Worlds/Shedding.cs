namespace Ica.Valuation.Worlds;

/// <summary>Brings a bundle within limits that a world's exact method cannot take into account.</summary>
internal static class Shedding
{
    /// <summary>Drops the unit that is missed least, until the limits hold and each unit left adds profit.</summary>
    public static Bundle Within(AllocationLimit[] limits, Bundle bundle, Func<Bundle, double> profitOf)
    {
        if (limits.Allow(bundle))
            return bundle;

        while (limits.FirstOrDefault(limit => !limit.Allows(bundle)) is { } broken)
            bundle = bundle.Goods.ToArray().Where(broken.Covers).Select(WithoutUnit).MaxBy(profitOf)!;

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

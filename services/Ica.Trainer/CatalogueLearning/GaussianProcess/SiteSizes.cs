using Ica.Core.Sites;

namespace Ica.Trainer.CatalogueLearning.GaussianProcess;

/// <summary>What the catalogue publishes of each site's size, which is the first guess at its worth.</summary>
internal static class SiteSizes
{
    private const string PreferredNumber = "population";

    /// <summary>Values are divided by sizes, so none may be all but zero.</summary>
    private const double SmallestSize = 1e-30;

    /// <summary>
    /// Each site's population if the catalogue gives one, or else its first number that is always positive, or else 1.
    /// </summary>
    public static double[] Of(Catalogue catalogue, SiteLayout layout)
    {
        var number = NumberThatGivesSize(catalogue);
        if (number is null)
            return [.. layout.Sites.Select(_ => 1.0)];

        var means = layout.Sites.Select(site => site.Goods.Average(good => catalogue.Goods[good].Numbers[number]));
        return [.. means.Select(mean => Math.Max(SmallestSize, mean))];
    }

    private static string? NumberThatGivesSize(Catalogue catalogue)
    {
        bool IsAlwaysPositive(string name) => catalogue.Goods.All(good => good.Numbers.GetValueOrDefault(name) > 0);

        string[] usable = [.. catalogue.Goods[0].Numbers.Keys.Where(IsAlwaysPositive)];
        return usable.Contains(PreferredNumber) ? PreferredNumber : usable.Min(StringComparer.Ordinal);
    }
}

namespace Ica.Tests.Trainer;

/// <summary>Catalogues of regions in a line, each with the same bands, and a bidder for them.</summary>
internal static class Regions
{
    /// <summary>Empty and repeated bundles are dropped, so more are drawn than are wanted.</summary>
    private const int DrawsPerReport = 10;

    public static Catalogue Grid(int regions, int bands, int units)
    {
        var goods = regions * bands;
        return new(Enumerable.Range(0, goods).Select(NewGood));

        Good NewGood(int index)
        {
            var region = index / bands;
            int[] adjacent = [index - bands, index + bands];
            return new($"g{index}", units)
            {
                Labels = new Dictionary<string, string> { ["band"] = $"{index % bands}", ["region"] = $"{region}" },
                Numbers = new Dictionary<string, double> { ["population"] = 1 + region % 3 },
                Neighbours = [.. adjacent.Where(other => other >= 0 && other < goods)],
            };
        }
    }

    /// <summary>Each region's value is concave in what is held there.</summary>
    public static Report[] Reports(Catalogue catalogue, int count, Rng rng)
    {
        var regions = catalogue.Goods.Select(good => good.Labels["region"]).Distinct();
        var weights = regions.ToDictionary(region => region, _ => rng.Uniform(1, 10));

        var draws = Enumerable.Range(0, DrawsPerReport * count).Select(_ => Markets.Bundle(catalogue, rng));
        var bundles = draws.Where(bundle => !bundle.IsEmpty).Distinct().Take(count);
        return [.. bundles.Select(bundle => new Report(bundle, Value(bundle)))];

        double Value(Bundle bundle)
        {
            var lotsByRegion = bundle.Lots.GroupBy(lot => catalogue.Goods[lot.Good].Labels["region"]);
            return lotsByRegion.Sum(lots => weights[lots.Key] * Math.Sqrt(lots.Sum(lot => lot.Count)));
        }
    }
}

using System.Text.Json;

namespace Ica.Portal.Rounds;

/// <summary>What the script needs to draw a picker, as JSON. catalogue.js declares the same types.</summary>
internal static class PickerData
{
    /// <summary>The goods, and the limits on a bundle of them.</summary>
    public static string CatalogueOf(V1.BidderView view)
    {
        var catalogue = view.Catalogue.ToCore();
        var goods = catalogue.Goods.Select(good => new PickableGood(good.Name, good.Units, good.Labels));
        var limits = view.Limits.Select(limit => LimitOnUnits(limit, view, catalogue)).ToList();
        if (view.Activity is { HasEligibility: true } activity)
            limits.Add(LimitOnPoints(activity.Eligibility, view.Catalogue));

        return ToJson(new { goods, limits });
    }

    /// <summary>Null for an entry without prices.</summary>
    public static string? PricesOf(V1.Query? query) =>
        (query?.Prices ?? query?.Offer?.Prices) is { } prices ? ToJson(prices.Amounts) : null;

    private static Limit LimitOnUnits(V1.AllocationLimit limit, V1.BidderView view, Catalogue catalogue)
    {
        const int MostGoodsNamed = 4;

        var named = string.Join(", ", limit.Goods.Take(MostGoodsNamed));
        var scope = limit.Goods.Count switch
        {
            0 => "in all",
            <= MostGoodsNamed => $"of {named}",
            var count => $"of {named} and {count - MostGoodsNamed} more",
        };
        var sharing = view.SetAsides.Contains(limit) ? ", shared with others under a set-aside" : "";
        var weights = limit.ToCore(catalogue).Goods.ToDictionary(good => good, _ => 1);
        return new Limit($"Units {scope}{sharing}", limit.MaxUnits, weights);
    }

    private static Limit LimitOnPoints(long eligibility, V1.Catalogue catalogue)
    {
        var points = catalogue.Goods.Select(good => good.HasEligibilityPoints ? good.EligibilityPoints : 1);
        return new Limit("Eligibility points", eligibility, points.Index().ToDictionary());
    }

    private static string ToJson<T>(T data) => JsonSerializer.Serialize(data, JsonSerializerOptions.Web);

    private sealed record PickableGood(string Name, int Units, IReadOnlyDictionary<string, string> Labels);

    /// <param name="Weights">What one unit of each good counts against it.</param>
    private sealed record Limit(string Name, long Most, Dictionary<int, int> Weights);
}

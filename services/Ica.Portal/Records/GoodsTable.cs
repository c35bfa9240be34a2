using Google.Protobuf.Collections;
using Ica.Files;
using Ica.Reports;

namespace Ica.Portal.Records;

/// <summary>The goods, with all that the auctioneer publishes about them. Empty columns are left out.</summary>
internal sealed class GoodsTable(V1.BidderView view)
{
    private readonly RepeatedField<V1.Good> goods = view.Catalogue.Goods;
    private readonly Wording words = Wording.Of(view.Direction);

    /// <summary>The ceiling price in a purchase, and else the reserve price.</summary>
    public static double ListPriceOf(V1.Good good) => good.HasCeilingPrice ? good.CeilingPrice : good.ReservePrice;

    /// <summary>The positions of the goods that have each word in their name or in a label.</summary>
    public int[] Matching(string search)
    {
        var wanted = TextFile.Words(TableFile.Tidy(search));
        return [.. Enumerable.Range(0, goods.Count).Where(good => wanted.All(word => Mentions(goods[good], word)))];
    }

    public TextTable Of(IEnumerable<int> positions)
    {
        Column[] columns = [.. Identity(), .. Prices(), .. Demand(), .. Details()];
        var rows = positions.Select(good => columns.Select(column => column.Cell(good)).ToArray());
        var caption = words.IsPurchase ? "Goods wanted" : "Goods for sale";
        return new TextTable(caption, [.. columns.Select(column => column.Header)], [.. rows]);
    }

    private static bool Mentions(V1.Good good, string word) =>
        good.Labels.Values.Prepend(good.Name).Any(text => text.Contains(word, StringComparison.OrdinalIgnoreCase));

    private static string TitleOf(string key) => key is "" ? "Other" : Wording.Title(key);

    private IEnumerable<Column> Identity()
    {
        yield return new("Good", good => goods[good].Name);

        foreach (var key in goods.SelectMany(good => good.Labels.Keys).Distinct())
            yield return new(TitleOf(key), good => goods[good].Labels.GetValueOrDefault(key, ""));

        yield return new(">Units", good => $"{(goods[good].HasUnits ? goods[good].Units : 1):N0}");
    }

    private IEnumerable<Column> Prices()
    {
        if (goods.Any(good => ListPriceOf(good) > 0))
            yield return new($">{Wording.Title(words.PriceOfGood)}", good => Money.AsStated(ListPriceOf(goods[good])));
        if (goods.Any(good => good.HasEligibilityPoints))
            yield return new(">Points", good => $"{goods[good].EligibilityPoints:N0}");
    }

    private IEnumerable<Column> Demand()
    {
        if (view.AggregateDemand is not [.., var latest])
            yield break;

        var total = words.IsPurchase ? "Total supply" : "Total demand";
        yield return new($">{total} in round {latest.Round}", good => $"{latest.Units[good]:N0}");
    }

    private IEnumerable<Column> Details()
    {
        foreach (var key in goods.SelectMany(good => good.Numbers.Keys).Distinct())
            yield return new($">{TitleOf(key)}", good => NumberOf(goods[good], key));

        if (goods.Any(good => good.Neighbours.Count > 0))
            yield return new("Next to", good => string.Join(", ", goods[good].Neighbours));

        static string NumberOf(V1.Good good, string key) =>
            good.Numbers.TryGetValue(key, out var number) ? $"{number:#,0.######}" : "";
    }

    /// <param name="Cell">From a good's position.</param>
    private sealed record Column(string Header, Func<int, string> Cell);
}

using System.Globalization;
using System.Text.Json;

namespace Ica.Files;

/// <summary>The JSON XOR format of SATS: an array of bidders with their bids or, for one bidder, just the bids.</summary>
internal static class SatsBids
{
    public static V1.SolveRequest Read(JsonElement root, string source)
    {
        JsonElement[] entries = [.. root.EnumerateArray()];
        NamedBid[] bids =
            entries.Length > 0 && Find(entries[0], "bids") is not null
                ?
                [
                    .. Require
                        .Each(entries, source, entry =>
                            Require.Each(List(entry, "bids"), "bids", bid => ReadBid(BidderOf(entry), bid))
                        )
                        .SelectMany(own => own),
                ]
                : Require.Each(entries, source, bid => ReadBid("0", bid));

        // The file does not say how many items there are.
        var items = 1 + bids.SelectMany(bid => bid.Bid.Bundle.Lots).Select(lot => lot.Good).DefaultIfEmpty().Max();
        return ProblemFile.Of(Catalogue.Of(Enumerable.Repeat(1, items)).ToMessage(), bids, source);
    }

    private static string BidderOf(JsonElement entry) =>
        Require.Name(
            Find(entry, "bidder") is { ValueKind: JsonValueKind.Number } number && number.TryGetDecimal(out var id)
                ? $"{id:0.#}"
                : Find(entry, "bidder")?.ToString().Trim() ?? "",
            "bidder"
        );

    private static NamedBid ReadBid(string bidder, JsonElement bid)
    {
        Require.That(Find(bid, "quantities") is null, "quantities", "the XOR-Q format is not read; export XOR bids");
        var items = Require.Each(List(bid, "licenses"), "licenses", item =>
            int.TryParse(item.ToString(), NumberStyles.Float, null, out var number)
                ? Require.InRange(number, 0, Limits.Goods - 1, "")
                : throw new InputException("", $"{Require.Quote(item.ToString())} is not an item number")
        );
        Require.That(items.Distinct().Count() == items.Length, "licenses", "names an item twice");
        var text = Find(bid, "value")?.ToString() ?? "";
        Require.That(
            double.TryParse(text, NumberStyles.Float, null, out var value),
            "value",
            $"{Require.Quote(text)} is not a number such as 10.28"
        );
        Require.That(items.Length > 0 || value == 0, "licenses", "is empty");
        return new(bidder, new(Bundle.Of(items), Require.Amount(value, "value")));
    }

    private static JsonElement? Find(JsonElement entry, string name) =>
        entry.ValueKind == JsonValueKind.Object
            ? entry
                .EnumerateObject()
                .Where(field => Yaml.Fold(field.Name) == name)
                .Select(field => (JsonElement?)field.Value)
                .FirstOrDefault()
            : throw new InputException("", "each entry must be an object");

    private static JsonElement[] List(JsonElement entry, string name) =>
        Find(entry, name) is { ValueKind: JsonValueKind.Array } list
            ? [.. list.EnumerateArray()]
            : throw new InputException(name, "must be a list");
}

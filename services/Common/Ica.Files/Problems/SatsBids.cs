using System.Globalization;
using System.Text.Json;

namespace Ica.Files;

/// <summary>The JSON XOR format of SATS: an array of bidders with their bids or, for one bidder, the bids.</summary>
internal static class SatsBids
{
    private const string OnlyBidder = "0";

    public static V1.SolveRequest Read(JsonElement root, string source)
    {
        var bids = ReadBids([.. root.EnumerateArray()], source);

        // The file does not say how many items there are.
        var namedItems = bids.SelectMany(bid => bid.Bid.Bundle.Lots).Select(lot => lot.Good);
        var itemCount = 1 + namedItems.DefaultIfEmpty().Max();
        var catalogue = Catalogue.Of(Enumerable.Repeat(1, itemCount));

        return ProblemFile.Of(catalogue.ToMessage(), bids, source);
    }

    private static NamedBid[] ReadBids(JsonElement[] entries, string source)
    {
        var entriesAreBidders = entries.Length > 0 && Find(entries[0], "bids") is not null;
        if (!entriesAreBidders)
            return Require.Each(entries, source, bid => ReadBid(OnlyBidder, bid));

        var bidsByBidder = Require.Each(entries, source, ReadBidder);
        return [.. bidsByBidder.SelectMany(bids => bids)];
    }

    private static NamedBid[] ReadBidder(JsonElement bidder) =>
        Require.Each(List(bidder, "bids"), "bids", bid => ReadBid(NameOf(bidder), bid));

    private static string NameOf(JsonElement bidder)
    {
        var id = Find(bidder, "bidder");
        if (id is { ValueKind: JsonValueKind.Number } && id.Value.TryGetDecimal(out var number))
            return $"{number:0.#}";

        return Require.Name(id?.ToString().Trim() ?? "", "bidder");
    }

    private static NamedBid ReadBid(string bidder, JsonElement bid)
    {
        Require.That(
            Find(bid, "quantities") is null,
            "quantities",
            "SATS's XOR-Q format is not read. Export XOR bids, or write a bid table with counts, such as North:2, "
                + "and give the supply with --catalogue"
        );

        var items = Require.Each(List(bid, "licenses"), "licenses", ReadItem);
        Require.That(items.Distinct().Count() == items.Length, "licenses", "names an item twice");

        var value = ReadValue(bid);
        Require.That(items.Length > 0 || value == 0, "licenses", "is empty");
        return new(bidder, new Report(Bundle.Of(items), Require.Amount(value, "value")));
    }

    private static int ReadItem(JsonElement item)
    {
        var text = item.ToString();
        if (!int.TryParse(text, NumberStyles.Float, null, out var number))
            throw new InputException("", $"{Require.Quote(text)} is not an item number");

        return Require.InRange(number, 0, Limits.Goods - 1, "");
    }

    private static double ReadValue(JsonElement bid)
    {
        var text = Find(bid, "value")?.ToString() ?? "";
        if (!double.TryParse(text, NumberStyles.Float, null, out var value))
            throw new InputException("value", $"{Require.Quote(text)} is not a number such as 10.28");

        return value;
    }

    private static JsonElement? Find(JsonElement entry, string name)
    {
        Require.That(entry.ValueKind == JsonValueKind.Object, "", "each entry must be an object");
        return JsonFile.Find(entry, name);
    }

    private static JsonElement[] List(JsonElement entry, string name)
    {
        if (Find(entry, name) is not { ValueKind: JsonValueKind.Array } list)
            throw new InputException(name, "must be a list");

        return [.. list.EnumerateArray()];
    }
}

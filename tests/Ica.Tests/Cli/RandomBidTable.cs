using Ica.Files;

namespace Ica.Tests.Cli;

/// <summary>Random bids, written as tables with '/' between the rows.</summary>
internal sealed class RandomBidTable
{
    public const string Goods = "name,units/North,3/South,3/800 MHz,3";

    private const int Units = 3;
    private const int MostBids = 8;
    private const int HighestValue = 900;

    private static readonly string[] Names = ["North", "South", "800 MHz"];

    private readonly Rng rng;

    public RandomBidTable(Rng rng)
    {
        this.rng = rng;
        Bids = [.. Enumerable.Range(0, 2 + rng.Below(MostBids)).Select(RandomBid)];
    }

    public NamedBid[] Bids { get; }

    public string[] InEveryShape() => [WithBundles(), WithColumnPerGood(), WithRowPerGood()];

    private NamedBid RandomBid(int position)
    {
        int[] counts = [.. Names.Select(_ => rng.Below(Units + 1))];
        counts[rng.Below(Names.Length)] = 1 + rng.Below(Units);

        int[] held = [.. Enumerable.Range(0, Names.Length).Where(good => counts[good] > 0)];
        var bundle = Bundle.FromLots(held, [.. held.Select(good => counts[good])]);
        var bidder = position == 0 ? "Ann" : AnyOf("Ann", "Bob", "Total", "Total Energies");
        return new(bidder, new Report(bundle, 1 + rng.Below(HighestValue)));
    }

    private string WithBundles()
    {
        return Table(AnyOf("bundle", "Package", "LOTS"), Bids.Select(RowOf));

        static string RowOf(NamedBid bid)
        {
            var lots = bid.Bid.Bundle.Lots.Select(lot => $"{Names[lot.Good]}:{lot.Count}");
            return $"{bid.Bidder};{bid.Bid.Value};{string.Join(", ", lots)}";
        }
    }

    private string WithColumnPerGood()
    {
        return Table(string.Join(';', Names), Bids.Select(RowOf));

        string RowOf(NamedBid bid)
        {
            var cells = Names.Select((_, good) => TickFor(bid.Bid.Bundle[good]));
            return $"{bid.Bidder};{bid.Bid.Value};{string.Join(';', cells)}";
        }
    }

    private string WithRowPerGood()
    {
        return Table($"{AnyOf("bid_id", "Bid #", "Package no.")};Item;Qty", Bids.SelectMany(RowsOf));

        IEnumerable<string> RowsOf(NamedBid bid, int id)
        {
            foreach (var (index, lot) in bid.Bid.Bundle.Lots.Index())
            {
                var value = index == 0 ? $"{bid.Bid.Value}" : AnyOf($"{bid.Bid.Value}", "");
                yield return $"{bid.Bidder};{value};{id};{Names[lot.Good]};{lot.Count}";
            }
        }
    }

    private string TickFor(int count) =>
        count switch
        {
            0 => AnyOf("", "0", "-", "no", "FALSE"),
            1 => AnyOf("1", "x", "✓", "Yes", "1.0"),
            _ => $"{count}",
        };

    private string Table(string goodsHeader, IEnumerable<string> rows)
    {
        var title = AnyOf("", "Sealed bids//");
        var header = $"{AnyOf("bidder", "Bidder name", "Bieter")};{AnyOf("value", "Bid (€)", "PRICE_EUR")}";
        var totals = AnyOf("", $"/Total;{Bids.Sum(bid => bid.Bid.Value)}");
        var footnote = AnyOf("", "//All amounts are net");
        return $"{title}{header};{goodsHeader}/{string.Join('/', rows)}{totals}{footnote}";
    }

    private string AnyOf(params string[] choices) => choices[rng.Below(choices.Length)];
}

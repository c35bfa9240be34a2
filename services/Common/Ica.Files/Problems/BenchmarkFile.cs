namespace Ica.Files;

/// <summary>
/// The two layouts of published benchmarks whose first line is the number of goods and the number of bids. Each further
/// line is a price and its goods or, as in CATS, a number, a price, its goods and a closing #. Each bid is a bidder.
/// </summary>
internal static class BenchmarkFile
{
    /// <summary>Fewer lines may well start with 0, 1, ... or 1, 2, ... by chance.</summary>
    private const int FewestLinesThatShowNumbering = 3;

    public static bool Recognises(string text) =>
        BidLines.Of(text, source: "").Take(2).ToArray() is [var header, var firstBid]
        && CountsIn(header) is not null
        && char.IsAsciiDigit(firstBid.Text[0]);

    public static V1.SolveRequest Read(string text, string source, Dialect dialect)
    {
        var allLines = BidLines.Of(text, source);
        BidLine[] lines = [.. allLines.Skip(1).Take(Limits.Bids + 1)];
        Require.That(lines.Length <= Limits.Bids, source, $"has more than {Limits.Bids} bids");
        var goods = ReadGoodsCount(allLines.First(), lines.Length, source, dialect);

        var isNumbered = lines[0].IsClosed;
        WrittenBid[] written = [.. lines.Select(line => ReadBid(line, isNumbered, goods))];
        WarnOfDoubtfulLayout(lines, isNumbered, source, dialect);

        var firstGood = FirstGoodOf(written, goods, source);
        var catalogue = new Catalogue(Enumerable.Range(firstGood, goods).Select(good => new Good(good.ToString())));
        return ProblemFile.Of(catalogue.ToMessage(), [.. written.Select(AsBidder)], source);

        NamedBid AsBidder(WrittenBid bid, int index)
        {
            var bundle = Bundle.Of(bid.Goods.Select(good => good - firstGood));
            return new(index.ToString(), new Report(bundle, bid.Price));
        }
    }

    private static Counts? CountsIn(BidLine header) =>
        header.Words.Select(BidLines.ParseCount).ToArray() is [{ } goods, { } bids] ? new(goods, bids) : null;

    private static int ReadGoodsCount(BidLine header, int bidsFound, string source, Dialect dialect)
    {
        var counts = CountsIn(header)!;
        var hasBidsFirst = counts.Bids != bidsFound && counts.Goods == bidsFound;
        if (hasBidsFirst)
        {
            counts = new(Goods: counts.Bids, Bids: counts.Goods);
            dialect.Warn($"{header.Place}: is read as {counts.Bids} bids and {counts.Goods} goods, in that order");
        }

        Require.InRange(counts.Goods, 1, Limits.Goods, $"{header.Place}: the number of goods");
        BidLines.WarnOfWrongCount(counts.Bids, bidsFound, source, dialect);
        return counts.Goods;
    }

    private static WrittenBid ReadBid(BidLine line, bool isNumbered, int goodsCount)
    {
        var pricePosition = isNumbered ? 1 : 0;
        var hasGoods = line.Words.Length > pricePosition + 1;
        var fitsLayout = hasGoods && line.IsClosed == isNumbered && (!isNumbered || NumberOf(line) is not null);
        var layout = isNumbered ? "its number, its price, its goods and a closing #" : "its price and its goods";
        Require.That(fitsLayout, line.Place, $"a bid in this file is {layout}");

        var price = BidLines.ReadPrice(line.Words[pricePosition], line.Place);
        int[] goods = [.. line.Words.Skip(pricePosition + 1).Select(word => ReadGood(word, goodsCount, line.Place))];
        Require.That(goods.Distinct().Count() == goods.Length, line.Place, "a bid must name no good twice");
        return new(price, goods);
    }

    private static int ReadGood(string word, int goodsCount, string place)
    {
        if (BidLines.ParseCount(word) is { } good && good <= goodsCount)
            return good;

        throw new InputException(place, $"{Require.Quote(word)} is not one of the {goodsCount} goods in the header");
    }

    private static int? NumberOf(BidLine line) => BidLines.ParseCount(line.Words[0]);

    /// <summary>Where prices are whole, only the closing # tells a bid's number from its price.</summary>
    private static void WarnOfDoubtfulLayout(BidLine[] lines, bool isNumbered, string source, Dialect dialect)
    {
        var first = NumberOf(lines[0]);
        var countsUp = first is 0 or 1 && lines.Index().All(line => NumberOf(line.Item) == first + line.Index);
        if (isNumbered && !countsUp)
            dialect.Warn($"{source}: the bids' numbers do not count up; if they are prices, remove each closing #");
        if (!isNumbered && countsUp && lines.Length >= FewestLinesThatShowNumbering)
            dialect.Warn($"{source}: the prices count up from {first}; if they number the bids, end each line with #");
    }

    /// <summary>Some files number their goods from 0, and some from 1.</summary>
    private static int FirstGoodOf(WrittenBid[] bids, int goodsCount, string source)
    {
        var startsAtZero = bids.Any(bid => bid.Goods.Contains(0));
        var endsAtCount = bids.Any(bid => bid.Goods.Contains(goodsCount));
        Require.That(
            !(startsAtZero && endsAtCount),
            source,
            $"names the goods 0 and {goodsCount}, but has only {goodsCount} goods; correct the first line"
        );
        return endsAtCount ? 1 : 0;
    }

    private sealed record Counts(int Goods, int Bids);

    private sealed record WrittenBid(double Price, int[] Goods);
}

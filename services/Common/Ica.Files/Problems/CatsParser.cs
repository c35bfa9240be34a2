using System.Globalization;

namespace Ica.Files;

/// <summary>A bid's line. <paramref name="Goods"/> are the real ones.</summary>
internal sealed record CatsBid(double Price, int[] Goods, int[] Dummies, bool HasSpaceBeforeEnd);

internal sealed record CatsContent(int RealGoods, IReadOnlyList<CatsBid> Bids);

/// <summary>Reads the lines of a <see cref="CatsFile"/>: the counts of goods, bids and dummies, then bids.</summary>
internal sealed class CatsParser
{
    private const int LettersInAlphabet = 26;
    private const int MostLettersInGood = 3;

    private readonly Dictionary<string, int> header = [];
    private readonly List<CatsBid> bids = [];

    private int RealGoods => header.GetValueOrDefault("goods");

    private int DummyGoods => header.GetValueOrDefault("dummy");

    public static CatsContent Parse(string text, string source, Dialect dialect)
    {
        var parser = new CatsParser();
        foreach (var line in BidLines.Of(text, source))
            parser.ReadLine(line);

        if (parser.header.TryGetValue("bids", out var declared))
            BidLines.WarnOfWrongCount(declared, parser.bids.Count, source, dialect);
        return new(parser.RealGoods, parser.bids);
    }

    /// <summary>A number, or the letters of SATS 0.8.1: A for 0, Z for 25, AA for 26.</summary>
    private static int? ParseGood(string word)
    {
        if (int.TryParse(word, NumberStyles.AllowLeadingSign, null, out var number))
            return number;
        if (word.Length > MostLettersInGood || !word.All(char.IsAsciiLetter))
            return null;

        var countedFromOne = 0;
        foreach (var letter in word.ToUpperInvariant())
            countedFromOne = LettersInAlphabet * countedFromOne + (letter - 'A' + 1);
        return countedFromOne - 1;
    }

    private static bool IsHeaderKey(string word) => word.ToLowerInvariant() is "goods" or "bids" or "dummy";

    private void ReadLine(BidLine line)
    {
        if (bids.Count == 0 && line.Words is [var key, var number] && IsHeaderKey(key))
            ReadCount(key, number, line.Place);
        else
            bids.Add(ReadBid(line));
    }

    private void ReadCount(string writtenKey, string number, string place)
    {
        var key = writtenKey.ToLowerInvariant();
        var isWhole = int.TryParse(number, NumberStyles.None, null, out var count);
        Require.That(isWhole && !header.ContainsKey(key), place, $"{writtenKey} must be given once, as a whole number");
        Require.AtMost(count, key == "goods" ? Limits.Goods : Limits.Bids, place, writtenKey);

        header.Add(key, count);
    }

    private CatsBid ReadBid(BidLine line)
    {
        var words = line.Words;
        var place = line.Place;
        Require.That(header.ContainsKey("goods"), place, "the line 'goods N' must come before the first bid");
        var isComplete = line.IsClosed && words.Length > 2;
        Require.That(isComplete, place, "a bid is its number, its price, its goods and a closing #");

        var price = BidLines.ReadPrice(words[1], place);
        int[] goods = [.. words[2..].Select(word => ReadGood(word, place))];
        int[] real = [.. goods.Where(IsReal)];
        int[] dummies = [.. goods.Where(good => !IsReal(good))];

        var hasRepeats = goods.Distinct().Count() < goods.Length;
        Require.That(real.Length > 0 && !hasRepeats, place, "a bid must name at least one real good, and none twice");
        return new(price, real, dummies, HasSpaceBeforeEnd: char.IsWhiteSpace(line.Text[^2]));
    }

    private int ReadGood(string word, string place)
    {
        if (ParseGood(word) is { } good && good < RealGoods + DummyGoods)
            return good;

        var declared = $"the header declares {RealGoods} and {DummyGoods} dummies, numbered from 0";
        throw new InputException(place, $"{Require.Quote(word)} is not one of the goods: {declared}");
    }

    /// <summary>CATS numbers its dummy goods after the real ones, and SATS below zero.</summary>
    private bool IsReal(int good) => good >= 0 && good < RealGoods;
}

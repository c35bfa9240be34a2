using System.Globalization;

namespace Ica.Files;

/// <summary>A bid's line. <paramref name="Goods"/> are the real ones.</summary>
internal sealed record CatsBid(double Price, int[] Goods, int[] Dummies, bool HasSpaceBeforeEnd);

internal sealed record CatsContent(int RealGoods, IReadOnlyList<CatsBid> Bids);

/// <summary>Reads the lines of a <see cref="CatsFile"/>: the counts of goods, bids and dummies, then bids.</summary>
internal sealed class CatsParser
{
    private const char CommentStart = '%';
    private const char BidEnd = '#';
    private const int LettersInAlphabet = 26;
    private const int MostLettersInGood = 3;

    private readonly Dictionary<string, int> header = [];
    private readonly List<CatsBid> bids = [];

    private int RealGoods => header.GetValueOrDefault("goods");

    private int DummyGoods => header.GetValueOrDefault("dummy");

    public static CatsContent Parse(string text, string source)
    {
        var parser = new CatsParser();
        foreach (var (index, line) in text.Split('\n').Index())
        {
            var content = line.Split(CommentStart)[0].Trim();
            if (content is not "")
                parser.ReadLine(content, $"{source}, line {index + 1}");
        }

        var declared = parser.header.GetValueOrDefault("bids");
        var found = parser.bids.Count;
        Require.That(found == declared, source, $"the header says {declared} bids, but there are {found}");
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

    private static double ReadPrice(string word, string place)
    {
        var isNumber = double.TryParse(word, NumberStyles.Float, null, out var price);
        if (isNumber && price is >= 0 and <= Limits.Amount)
            return price;

        throw new InputException(place, $"{Require.Quote(word)} is not a price such as 12.5");
    }

    private static bool IsHeaderKey(string word) => word.ToLowerInvariant() is "goods" or "bids" or "dummy";

    private void ReadLine(string line, string place)
    {
        var words = TextFile.Words(line.TrimEnd(BidEnd));
        if (bids.Count == 0 && words is [var key, var number] && IsHeaderKey(key))
            ReadCount(key, number, place);
        else
            bids.Add(ReadBid(line, words, place));
    }

    private void ReadCount(string writtenKey, string number, string place)
    {
        var key = writtenKey.ToLowerInvariant();
        var isWhole = int.TryParse(number, NumberStyles.None, null, out var count);
        Require.That(isWhole && !header.ContainsKey(key), place, $"{writtenKey} must be given once, as a whole number");
        Require.AtMost(count, key == "goods" ? Limits.Goods : Limits.Bids, place, writtenKey);

        header.Add(key, count);
    }

    private CatsBid ReadBid(string line, string[] words, string place)
    {
        var hasHeader = header.ContainsKey("goods") && header.ContainsKey("bids");
        Require.That(hasHeader, place, "the lines 'goods N' and 'bids N' must come before the first bid");
        var isComplete = line.EndsWith(BidEnd) && words.Length > 2;
        Require.That(isComplete, place, "a bid is its number, its price, its goods and a closing #");

        var price = ReadPrice(words[1], place);
        int[] goods = [.. words[2..].Select(word => ReadGood(word, place))];
        int[] real = [.. goods.Where(IsReal)];
        int[] dummies = [.. goods.Where(good => !IsReal(good))];

        var hasRepeats = goods.Distinct().Count() < goods.Length;
        Require.That(real.Length > 0 && !hasRepeats, place, "a bid must name at least one real good, and none twice");
        return new(price, real, dummies, HasSpaceBeforeEnd: char.IsWhiteSpace(line[^2]));
    }

    private int ReadGood(string word, string place)
    {
        if (ParseGood(word) is { } good && good < RealGoods + DummyGoods)
            return good;

        throw new InputException(place, $"{Require.Quote(word)} is not one of the goods that the header declares");
    }

    /// <summary>CATS numbers its dummy goods after the real ones, and SATS below zero.</summary>
    private bool IsReal(int good) => good >= 0 && good < RealGoods;
}

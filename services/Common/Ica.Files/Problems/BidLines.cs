using System.Globalization;

namespace Ica.Files;

/// <summary>A line that holds more than a comment. <paramref name="Place"/> names it in a message.</summary>
internal sealed record BidLine(string Text, string Place)
{
    private const char BidEnd = '#';

    /// <summary>Without the closing #.</summary>
    public string[] Words { get; } = TextFile.Words(Text.TrimEnd(BidEnd));

    public bool IsClosed => Text.EndsWith(BidEnd);
}

/// <summary>What the text formats with one bid to a line have in common.</summary>
internal static class BidLines
{
    private const char CommentStart = '%';

    public static IEnumerable<BidLine> Of(string text, string source)
    {
        using var reader = new StringReader(text);
        for (var number = 1; reader.ReadLine() is { } line; number++)
        {
            var content = line.Split(CommentStart)[0].Trim();
            if (content is not "")
                yield return new(content, $"{source}, line {number}");
        }
    }

    public static int? ParseCount(string word) =>
        int.TryParse(word, NumberStyles.None, null, out var count) ? count : null;

    public static double ReadPrice(string word, string place)
    {
        var isNumber = double.TryParse(word, NumberStyles.Float, null, out var price);
        if (isNumber && price is >= 0 and <= Limits.Amount)
            return price;

        throw new InputException(place, $"{Require.Quote(word)} is not a price such as 12.5");
    }

    /// <summary>People add and delete bids and forget the header. But the file may also have lost its end.</summary>
    public static void WarnOfWrongCount(int declared, int found, string source, Dialect dialect)
    {
        if (found == declared || found == 0)
            return;

        var advice = found < declared ? "check that the file is not cut off" : "all are read";
        dialect.Warn($"{source}: the header says {declared} bids, but there are {found}; {advice}");
    }
}

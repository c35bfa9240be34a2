using System.Text.RegularExpressions;

namespace Ica.Orchestrator.Rules.Schedules;

/// <summary>An entry of a list, such as "Mon-Fri". A single value is both its first and its last.</summary>
internal sealed record TypedRange(string Text, string First, string Last);

/// <summary>Splits lists of days, hours and dates as people type them.</summary>
internal static partial class TypedRanges
{
    private const int MostCharacters = 20_000;

    /// <param name="dashes">Finds the dashes that stand between the two ends of a range.</param>
    public static TypedRange[] Read(IReadOnlyList<string> texts, Regex dashes, string field)
    {
        Require.AtMost(texts.Sum(text => text.Length + 1L), MostCharacters, field, "characters");
        var entries = texts.SelectMany(text => SeparatorPattern().Split(text));
        return [.. entries.Where(entry => !string.IsNullOrWhiteSpace(entry)).Select(ToRange)];

        TypedRange ToRange(string entry)
        {
            var ends = dashes.Split(RangeWordPattern().Replace(entry, " - "), count: 2);
            return new TypedRange(entry.Trim(), ends[0].Trim(), ends[^1].Trim());
        }
    }

    [GeneratedRegex("-")]
    public static partial Regex AnyDash();

    /// <summary>For dates, which have dashes of their own.</summary>
    [GeneratedRegex(" - ")]
    public static partial Regex SpacedDash();

    // A comma before a lone year is part of a date, as in "Dec 25, 2027".
    [GeneratedRegex(@",(?! *20[0-9]{2}(?![-/.0-9]))|[;&\n]|\band\b", RegexOptions.IgnoreCase)]
    private static partial Regex SeparatorPattern();

    [GeneratedRegex(@"[–—]|\.\.|\b(?:to|through|until)\b", RegexOptions.IgnoreCase)]
    private static partial Regex RangeWordPattern();
}

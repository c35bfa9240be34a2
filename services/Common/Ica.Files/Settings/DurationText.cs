using System.Text.RegularExpressions;

namespace Ica.Files;

/// <summary>Durations as people write them.</summary>
internal static partial class DurationText
{
    /// <summary>About 300 years, which can still be added to a date.</summary>
    private const double LimitInSeconds = 1e10;

    private const string Number = @"(?>(?<number>[0-9]+(?:\.[0-9]+)?))";
    private const string Unit = "(?<unit>days?|d|hours?|h|minutes?|min|m|seconds?|s|$)";

    /// <summary>Seconds, or numbers with the units d, h, m and s, as in 1h30m. Anything else gives null.</summary>
    public static TimeSpan? Parse(string text)
    {
        var match = DurationPattern().Match(text.Trim());
        if (!match.Success)
            return null;

        var numbers = match.Groups["number"].Captures;
        var units = match.Groups["unit"].Captures;
        var seconds = numbers.Zip(units, (number, unit) => double.Parse(number.Value) * SecondsPer(unit.Value)).Sum();
        return seconds < LimitInSeconds ? TimeSpan.FromSeconds(seconds) : null;
    }

    private static long SecondsPer(string unit) =>
        unit.ToLowerInvariant() switch
        {
            ['d', ..] => TimeSpan.SecondsPerDay,
            ['h', ..] => TimeSpan.SecondsPerHour,
            ['m', ..] => TimeSpan.SecondsPerMinute,
            _ => 1,
        };

    [GeneratedRegex($"^(?:{Number} *{Unit} *)+$", RegexOptions.IgnoreCase)]
    private static partial Regex DurationPattern();
}

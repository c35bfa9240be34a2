using System.Text.RegularExpressions;

namespace Ica.Files;

/// <summary>Durations as people write them.</summary>
internal static partial class DurationText
{
    /// <summary>About 300 years, which can still be added to a date.</summary>
    private const double LimitInSeconds = 1e10;

    private const long SecondsPerWeek = 7 * TimeSpan.SecondsPerDay;

    // Three digits after a comma could be thousands.
    private const string Number = @"(?>(?<number>[0-9]+(?:\.[0-9]+|,[0-9]{1,2}(?![0-9]))?))";
    private const string Unit = "(?<unit>weeks?|w|days?|d|hours?|hrs?|h|minutes?|mins?|m|seconds?|secs?|s|$)";
    private const string Joint = "(?:, *)?(?:and +)?";

    /// <summary>
    /// Seconds, numbers with the units w, d, h, m and s as in 1h30m, or 01:30:00. Anything else gives null.
    /// </summary>
    public static TimeSpan? Parse(string text)
    {
        var withUnits = ClockPattern().Replace(text.Trim(), "${hours}h${minutes}m${seconds}s");
        var match = DurationPattern().Match(withUnits);
        if (!match.Success)
            return null;

        var seconds = 0.0;
        var secondsPerUnit = 1L;
        foreach (var (number, unit) in match.Groups["number"].Captures.Zip(match.Groups["unit"].Captures))
        {
            secondsPerUnit = unit.Value is "" ? UnitBelow(secondsPerUnit) : SecondsPer(unit.Value);
            seconds += double.Parse(number.Value.Replace(',', '.')) * secondsPerUnit;
        }

        return seconds < LimitInSeconds ? TimeSpan.FromSeconds(seconds) : null;
    }

    /// <summary>Text that <see cref="Parse"/> reads back, such as "24 h" or "1 h 30 min".</summary>
    public static string Format(TimeSpan length)
    {
        var seconds = (double)(length.Ticks % TimeSpan.TicksPerMinute) / TimeSpan.TicksPerSecond;
        (double Count, string Unit)[] parts = [((long)length.TotalHours, "h"), (length.Minutes, "min"), (seconds, "s")];
        var shown = parts.Where(part => part.Count > 0).Select(part => $"{part.Count:0.###} {part.Unit}");
        return string.Join(' ', shown.DefaultIfEmpty("0 s"));
    }

    private static long SecondsPer(string unit) =>
        unit.ToLowerInvariant() switch
        {
            ['w', ..] => SecondsPerWeek,
            ['d', ..] => TimeSpan.SecondsPerDay,
            ['h', ..] => TimeSpan.SecondsPerHour,
            ['m', ..] => TimeSpan.SecondsPerMinute,
            _ => 1,
        };

    /// <summary>The last unit may be left out: 1h30 is an hour and 30 minutes.</summary>
    private static long UnitBelow(long secondsPerUnit) =>
        secondsPerUnit switch
        {
            SecondsPerWeek => TimeSpan.SecondsPerDay,
            TimeSpan.SecondsPerDay => TimeSpan.SecondsPerHour,
            TimeSpan.SecondsPerHour => TimeSpan.SecondsPerMinute,
            _ => 1,
        };

    [GeneratedRegex($"^(?:{Number}(?> *){Unit} *{Joint})+$", RegexOptions.IgnoreCase)]
    private static partial Regex DurationPattern();

    [GeneratedRegex("^(?<hours>[0-9]+):(?<minutes>[0-5][0-9]):(?<seconds>[0-5][0-9])$")]
    private static partial Regex ClockPattern();
}

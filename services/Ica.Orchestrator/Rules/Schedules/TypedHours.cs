using System.Text.RegularExpressions;

namespace Ica.Orchestrator.Rules.Schedules;

/// <summary>Working hours as people type them, such as "9:00-17:30" or "9am-12pm, 1pm-5pm".</summary>
internal static partial class TypedHours
{
    private const string Field = "hours";
    private const int HoursOnADial = 12;
    private const int MostParts = 24;

    private static readonly TimeSpan EndOfDay = TimeSpan.FromDays(1);

    /// <summary>At least one part of the day, in order and without overlaps.</summary>
    public static DailyHours[] Read(IReadOnlyList<string> texts)
    {
        var ranges = TypedRanges.Read(texts, TypedRanges.AnyDash(), Field);
        Require.That(ranges.Length > 0, Field, "must name hours, such as 9:00-17:30");
        Require.AtMost(ranges.Length, MostParts, Field, "parts of a day");

        DailyHours[] parts = [.. ranges.Select(HoursOf).OrderBy(part => part.Begin)];
        foreach (var (earlier, later) in parts.Zip(parts.Skip(1)))
            Require.That(earlier.End <= later.Begin, Field, $"{earlier} and {later} overlap; join them");
        return parts;
    }

    /// <summary>The time since midnight, up to 24:00. Null if the text is no time of day.</summary>
    public static TimeSpan? TimeOfDay(string text)
    {
        var match = TimePattern().Match(text);
        if (!match.Success)
            return null;

        var hour = int.Parse(match.Groups["hour"].Value);
        var minute = match.Groups["minute"].Success ? int.Parse(match.Groups["minute"].Value) : 0;
        if (match.Groups["half"] is { Success: true } half)
        {
            if (hour is 0 or > HoursOnADial)
                return null;
            hour = hour % HoursOnADial + (half.Value is "p" or "P" ? HoursOnADial : 0);
        }

        var time = new TimeSpan(hour, minute, seconds: 0);
        return time <= EndOfDay ? time : null;
    }

    private static DailyHours HoursOf(TypedRange range)
    {
        var typed = Require.Quote(range.Text);
        if (
            range.First == range.Last
            || TimeOfDay(range.First) is not { } begin
            || TimeOfDay(range.Last) is not { } end
        )
            throw new InputException(Field, $"{typed} is not a range of hours such as 9:00-17:30");

        var hours = new DailyHours(begin, end == TimeSpan.Zero ? EndOfDay : end);
        const string Remedy = "write 9:00-17:00 or 9am-5pm, and split hours over midnight as 0:00-6:00, 22:00-24:00";
        Require.That(hours.Length > TimeSpan.Zero, Field, $"{typed} does not end after it begins; {Remedy}");

        // In 1-5pm, the first hour is more likely in the afternoon than at night.
        var leavesHalfOpen = NamesHalfOfDay(range.Last) && !NamesHalfOfDay(range.First);
        var isAmbiguous = leavesHalfOpen && hours.Length > TimeSpan.FromHours(HoursOnADial);
        Require.That(!isAmbiguous, Field, $"{typed} can be read in two ways; give am or pm for both times");
        return hours;
    }

    private static bool NamesHalfOfDay(string time) => TimePattern().Match(time).Groups["half"].Success;

    [GeneratedRegex(
        @"^(?<hour>[0-9]{1,2})(?:[:.h]?(?<minute>[0-5][0-9])(?::00)?)? ?(?:h|(?<half>[ap])\.?m\.?)?$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex TimePattern();
}

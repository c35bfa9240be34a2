using System.Globalization;
using System.Text.RegularExpressions;
using NodaTime;

namespace Ica.Orchestrator.Rules.Schedules;

/// <summary>Holidays and the start as people type them. An ambiguous date such as 1/4/2027 is refused.</summary>
internal static partial class TypedDates
{
    private const string HolidaysField = "holidays";
    private const string StartField = "start";
    private const int MostHolidays = 1000;

    private static readonly string[] DateFormats =
    [
        "yyyy-M-d",
        "yyyy/M/d",
        "d.M.yyyy",
        "d MMM yyyy",
        "d MMMM yyyy",
        "MMM d, yyyy",
        "MMMM d, yyyy",
        "MMM d yyyy",
        "MMMM d yyyy",
    ];

    private static readonly string[] InstantFormats =
    [
        "yyyy-MM-dd'T'HH:mm:sszzz",
        "yyyy-MM-dd'T'HH:mmzzz",
        "yyyy-MM-dd'T'HH:mm:ss'Z'",
        "yyyy-MM-dd'T'HH:mm'Z'",
    ];

    /// <summary>Each day once, in order.</summary>
    public static DateOnly[] ReadHolidays(IReadOnlyList<string> texts)
    {
        var holidays = new SortedSet<DateOnly>();
        foreach (var range in TypedRanges.Read(texts, TypedRanges.SpacedDash(), HolidaysField))
        {
            var first = Date(range.First, HolidaysField).DayNumber;
            var count = Date(range.Last, HolidaysField).DayNumber - first + 1;
            Require.That(count > 0, HolidaysField, $"{Require.Quote(range.Text)} ends before it begins");
            Require.AtMost(holidays.Count + count, MostHolidays, HolidaysField, "days");
            holidays.UnionWith(Enumerable.Range(first, count).Select(DateOnly.FromDayNumber));
        }

        return [.. holidays];
    }

    /// <summary>A date and time in the zone, unless it has an offset of its own.</summary>
    /// <param name="usualTime">The time of day for a date without one.</param>
    public static DateTimeOffset ReadStart(string text, DateTimeZone zone, TimeSpan usualTime)
    {
        Require.Text(text, StartField);
        if (DateTimeOffset.TryParseExact(text, InstantFormats, null, DateTimeStyles.AssumeUniversal, out var instant))
            return instant;

        var parts = DateAndTimePattern().Match(text);
        var date = Date(parts.Success ? parts.Groups["date"].Value : text, StartField);
        var time = parts.Success ? TypedHours.TimeOfDay(parts.Groups["time"].Value) : usualTime;
        if (time is null)
            throw new InputException(StartField, $"{Require.Quote(text)} is not a time such as 2027-01-04 9:00");

        var local = LocalDateTime.FromDateTime(date.ToDateTime(TimeOnly.MinValue) + time.Value);
        var meanings = zone.MapLocal(local);
        var reason = $"the clocks of {zone.Id} skip or repeat {Require.Quote(text)}; choose another time";
        Require.That(meanings.Count == 1, StartField, reason);
        return meanings.Single().ToDateTimeOffset();
    }

    private static DateOnly Date(string text, string field)
    {
        const int FirstYear = 2000;
        const int LastYear = 2999;

        var isDate = DateOnly.TryParseExact(text, DateFormats, null, DateTimeStyles.AllowWhiteSpaces, out var date);
        var isPlausible = isDate && date.Year is >= FirstYear and <= LastYear;
        Require.That(isPlausible, field, $"{Require.Quote(text)} is not a date such as 2027-01-04 or 4 Jan 2027");
        return date;
    }

    [GeneratedRegex("^(?<date>[0-9]{4}[-/][0-9]+[-/][0-9]+|.+?[ .][0-9]{4})(?:T|,? +(?:at +)?)(?<time>[0-9].*)$")]
    private static partial Regex DateAndTimePattern();
}

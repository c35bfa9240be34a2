using Google.Protobuf.WellKnownTypes;

namespace Ica.Orchestrator.Rules.Schedules;

/// <summary>Checks a schedule as it was typed, and puts it in its stored form.</summary>
internal static class ScheduleResolver
{
    /// <summary>How far ahead a zone's offsets are recorded. The last one holds from then on.</summary>
    public const int YearsAhead = 10;

    private static readonly string[] UsualDays = ["Mon-Fri"];
    private static readonly string[] UsualHours = ["9:00-17:00"];

    public static void Resolve(V1.AuctionSpec spec, DateTimeOffset now)
    {
        if (spec.Schedule is not { } typed)
            return;

        spec.Schedule = Require.Within("schedule", () => Resolved(typed, now));
        spec.RoundLength ??= WorkingClock.Of(spec.Schedule).WorkingDay.ToDuration();
    }

    private static V1.Schedule Resolved(V1.Schedule typed, DateTimeOffset now)
    {
        var zone = TimeZones.Named(typed.TimeZone);
        var days = TypedDays.Read(typed.Days.Count > 0 ? typed.Days : UsualDays);
        var hours = TypedHours.Read(typed.Hours.Count > 0 ? typed.Hours : UsualHours);
        var holidays = TypedDates.ReadHolidays(typed.Holidays);
        var today = new DateTimeOffset(now.UtcDateTime.Date);
        return new V1.Schedule
        {
            TimeZone = zone.Id,
            Days = { days.Select(TypedDays.ShortName) },
            Hours = { hours.Select(part => part.ToString()) },
            Holidays = { holidays.Select(date => $"{date:yyyy-MM-dd}") },
            Start = typed.Start is "" ? "" : CheckedStart(TypedDates.ReadStart(typed.Start, zone, hours[0].Begin), now),
            UtcOffsets = { TimeZones.Offsets(zone, today, today.AddYears(YearsAhead)) },
        };
    }

    /// <summary>A start that has only just passed means at once. An older one is more likely a wrong date.</summary>
    private static string CheckedStart(DateTimeOffset start, DateTimeOffset now)
    {
        var text = $"{start:yyyy-MM-dd'T'HH:mm:sszzz}";
        Require.That(start > now.AddDays(-1), "start", $"{text} has passed; correct it, or leave it out to start now");
        Require.That(start < now.AddYears(1), "start", $"{text} is more than a year away");
        return text;
    }
}

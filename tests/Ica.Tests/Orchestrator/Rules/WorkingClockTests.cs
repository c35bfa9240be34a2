using Ica.Orchestrator.Rules.Schedules;
using NodaTime;

namespace Ica.Tests.Orchestrator.Rules;

public sealed class WorkingClockTests
{
    private const int MinutesPerDay = 24 * 60;
    private const int DaysCounted = 10;

    private static readonly DateTimeOffset NewYear = DateTimeOffset.Parse("2027-01-01T00:00Z");

    /// <summary>Their clocks change at night, at midnight, by half an hour, and at a quarter to the hour.</summary>
    private static readonly string[] Zones =
    [
        "Europe/Zurich",
        "America/New_York",
        "America/Santiago",
        "America/Havana",
        "Australia/Lord_Howe",
        "Pacific/Chatham",
    ];

    [Fact]
    public void Working_time_agrees_with_a_count_of_minutes_around_a_change_of_the_clocks() =>
        Verify.ForAll(cases: 150, CheckRandomSchedule);

    [Theory]
    [InlineData("2027-03-28T00:00+01:00", 23)]
    [InlineData("2027-10-31T00:00+02:00", 25)]
    public void A_day_on_which_the_clocks_change_is_shorter_or_longer(string midnight, int hours)
    {
        var clock = ClockOf(
            new()
            {
                TimeZone = "Europe/Zurich",
                Days = { "Sun" },
                Hours = { "0-24" },
            }
        );
        var from = DateTimeOffset.Parse(midnight);

        Assert.Equal(TimeSpan.FromHours(hours), clock.Between(from, from.AddDays(2)));
    }

    [Fact]
    public void A_stored_schedule_goes_by_its_own_offsets_and_not_by_the_database()
    {
        var stored = TypedScheduleTests.Resolved(new() { TimeZone = "Europe/Zurich" });
        stored.TimeZone = "Europe/Renamed";
        stored.UtcOffsets[0].Seconds = 0;

        var deadline = WorkingClock.Of(stored).After(NewYear, TimeSpan.FromHours(1));

        Assert.Equal(NewYear.AddHours(10), deadline);
    }

    private static WorkingClock ClockOf(V1.Schedule typed) => WorkingClock.Of(TypedScheduleTests.Resolved(typed));

    private static void CheckRandomSchedule(Rng rng)
    {
        var zone = DateTimeZoneProviders.Tzdb[Zones[rng.Below(Zones.Length)]];
        var someDay = Instant.FromDateTimeOffset(NewYear.AddDays(rng.Below(1000)));
        var from = zone.GetZoneInterval(someDay).End.ToDateTimeOffset().AddMinutes(-rng.Below(3 * MinutesPerDay));
        var days = rng.Shuffle(Enum.GetValues<DayOfWeek>())[..(2 + rng.Below(6))];
        var holiday = from.AddDays(rng.Below(DaysCounted)).Date;
        var halfHours = Enumerable.Range(0, 49).Select(count => TimeSpan.FromMinutes(30 * count)).ToArray();
        var parts = rng.Shuffle(halfHours)[..(2 + 2 * rng.Below(3))].Order().Chunk(2).ToArray();
        var clock = ClockOf(
            new()
            {
                TimeZone = zone.Id,
                Days = { days.Select(day => $"{day}") },
                Hours = { parts.Select(ends => $"{new DailyHours(ends[0], ends[1])}") },
                Holidays = { $"{holiday:yyyy-MM-dd}" },
            }
        );

        var minutes = Enumerable.Range(0, DaysCounted * MinutesPerDay).Select(minute => from.AddMinutes(minute));
        var worked = minutes.Where(IsWorked).ToArray();
        var until = from.AddMinutes(rng.Below(DaysCounted * MinutesPerDay));
        var length = 1 + rng.Below(worked.Length);

        Assert.Equal(worked.Count(minute => minute < until), clock.Between(from, until).TotalMinutes);
        Assert.Equal(worked[length - 1].AddMinutes(1), clock.After(from, TimeSpan.FromMinutes(length)));

        bool IsWorked(DateTimeOffset minute)
        {
            var local = Instant.FromDateTimeOffset(minute).InZone(zone).ToDateTimeUnspecified();
            var isInHours = parts.Any(ends => ends[0] <= local.TimeOfDay && local.TimeOfDay < ends[1]);
            return isInHours && days.Contains(local.DayOfWeek) && local.Date != holiday;
        }
    }
}

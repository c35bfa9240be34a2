namespace Ica.Orchestrator.Rules.Schedules;

/// <summary>
/// Runs while the zone's wall clocks show working hours. So an hour that daylight saving skips does not count, and one
/// that it repeats counts twice.
/// </summary>
/// <param name="days">At least one.</param>
/// <param name="hours">In order, without overlaps, and at least one.</param>
internal sealed class WorkingClock(
    ZoneOffsets zone,
    IReadOnlySet<DayOfWeek> days,
    IReadOnlyList<DailyHours> hours,
    IReadOnlySet<DateOnly> holidays
) : SaleClock
{
    private const int WeeksPerYear = 52;

    public TimeSpan WorkingDay => TimeSpan.FromTicks(hours.Sum(part => part.Length.Ticks));

    public static WorkingClock Of(V1.Schedule schedule) =>
        new(
            schedule.Zone(),
            TypedDays.Read(schedule.Days).ToHashSet(),
            TypedHours.Read(schedule.Hours),
            TypedDates.ReadHolidays(schedule.Holidays).ToHashSet()
        )
        {
            Start = schedule.StartTime(),
        };

    public override DateTimeOffset After(DateTimeOffset from, TimeSpan length)
    {
        var reached = from;
        var remaining = length;
        using var shifts = ShiftsFrom(from).GetEnumerator();
        while (remaining > TimeSpan.Zero && shifts.MoveNext())
        {
            var shift = shifts.Current;
            var worked = remaining < shift.Length ? remaining : shift.Length;
            reached = shift.Begin + worked;
            remaining -= worked;
        }

        return reached.ToUniversalTime();
    }

    public override TimeSpan Between(DateTimeOffset from, DateTimeOffset until)
    {
        var shifts = ShiftsFrom(from).TakeWhile(shift => shift.Begin < until);
        return TimeSpan.FromTicks(shifts.Sum(shift => shift.Within(from, until).Length.Ticks));
    }

    public override void CheckLength(TimeSpan length, string field)
    {
        var workingYear = WorkingDay * days.Count * WeeksPerYear;
        var reason = $"counts working time only, and must be at most a year's {workingYear.TotalHours:0.##} hours";
        Require.That(length <= workingYear, field, reason);
    }

    /// <summary>All working time from a moment on. Each step goes to midnight, or to a change of the clocks.</summary>
    private IEnumerable<Shift> ShiftsFrom(DateTimeOffset from)
    {
        while (true)
        {
            var local = zone.Local(from);
            var midnight = local - local.TimeOfDay;
            var until = Earlier(midnight.AddDays(1), zone.NextChangeAfter(from));

            var shifts = ShiftsOfDay(midnight).Select(shift => shift.Within(local, until));
            foreach (var shift in shifts.Where(shift => shift.Length > TimeSpan.Zero))
                yield return shift;
            from = until;
        }
    }

    private IEnumerable<Shift> ShiftsOfDay(DateTimeOffset midnight)
    {
        var date = DateOnly.FromDateTime(midnight.DateTime);
        var isWorkingDay = days.Contains(date.DayOfWeek) && !holidays.Contains(date);
        return isWorkingDay ? hours.Select(part => new Shift(midnight + part.Begin, midnight + part.End)) : [];
    }

    private static DateTimeOffset Earlier(DateTimeOffset one, DateTimeOffset other) => one < other ? one : other;

    private static DateTimeOffset Later(DateTimeOffset one, DateTimeOffset other) => one > other ? one : other;

    /// <summary>An unbroken stretch of working time.</summary>
    private readonly record struct Shift(DateTimeOffset Begin, DateTimeOffset End)
    {
        public TimeSpan Length => End - Begin;

        public Shift Within(DateTimeOffset from, DateTimeOffset until) => new(Later(Begin, from), Earlier(End, until));
    }
}

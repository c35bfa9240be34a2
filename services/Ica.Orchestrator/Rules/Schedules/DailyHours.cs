namespace Ica.Orchestrator.Rules.Schedules;

/// <summary>A part of each working day, as times since midnight.</summary>
internal readonly record struct DailyHours(TimeSpan Begin, TimeSpan End)
{
    public TimeSpan Length => End - Begin;

    public override string ToString() => $"{OnTheClock(Begin)}-{OnTheClock(End)}";

    private static string OnTheClock(TimeSpan time) => $"{(int)time.TotalHours:00}:{time.Minutes:00}";
}

namespace Ica.Orchestrator.Rules.Schedules;

/// <summary>The time that counts towards a sale's deadlines. Without a schedule, all time does.</summary>
internal abstract class SaleClock
{
    public static SaleClock AlwaysRunning { get; } = new AlwaysRunningClock();

    /// <summary>No round opens before this.</summary>
    public DateTimeOffset? Start { get; init; }

    /// <summary>The first moment at which the clock has run for the given length.</summary>
    public abstract DateTimeOffset After(DateTimeOffset from, TimeSpan length);

    /// <summary>How long the clock runs between two moments.</summary>
    public abstract TimeSpan Between(DateTimeOffset from, DateTimeOffset until);

    /// <summary>Refuses a length that would put a deadline more than about a year away.</summary>
    public virtual void CheckLength(TimeSpan length, string field) { }

    /// <summary>The deadline that gives bidders back the time that they lost in a pause or an outage.</summary>
    public DateTimeOffset Postpone(DateTimeOffset deadline, DateTimeOffset lostFrom, DateTimeOffset lostUntil) =>
        After(deadline, Between(lostFrom, lostUntil));

    private sealed class AlwaysRunningClock : SaleClock
    {
        public override DateTimeOffset After(DateTimeOffset from, TimeSpan length) => from + length;

        public override TimeSpan Between(DateTimeOffset from, DateTimeOffset until) => until - from;
    }
}

namespace Ica.Core;

/// <summary>An offset from UTC, and when it comes into force.</summary>
internal readonly record struct OffsetChange(DateTimeOffset Time, TimeSpan Offset);

/// <summary>A time zone as plain data, which needs no time-zone database.</summary>
/// <param name="changes">In order, and at least one. The first also holds before its time.</param>
internal sealed class ZoneOffsets(IReadOnlyList<OffsetChange> changes)
{
    /// <summary>The same instant, as the zone's clocks show it.</summary>
    public DateTimeOffset Local(DateTimeOffset time)
    {
        var inForce = changes.LastOrDefault(change => change.Time <= time, changes[0]);
        return time.ToOffset(inForce.Offset);
    }

    /// <summary>The end of time if the clocks never change again.</summary>
    public DateTimeOffset NextChangeAfter(DateTimeOffset time) =>
        changes.Select(change => change.Time).FirstOrDefault(next => next > time, DateTimeOffset.MaxValue);
}

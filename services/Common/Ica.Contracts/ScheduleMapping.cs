using Ica.Core;

namespace Ica.Contracts;

/// <summary>Reads a schedule in its stored form.</summary>
internal static class ScheduleMapping
{
    public static ZoneOffsets Zone(this V1.Schedule schedule) => new([.. schedule.UtcOffsets.Select(ToCore)]);

    public static DateTimeOffset? StartTime(this V1.Schedule schedule) =>
        schedule.Start is "" ? null : DateTimeOffset.Parse(schedule.Start);

    private static OffsetChange ToCore(V1.UtcOffset offset) =>
        new(offset.StartTime.ToDateTimeOffset(), TimeSpan.FromSeconds(offset.Seconds));
}

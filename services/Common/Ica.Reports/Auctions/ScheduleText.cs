using Google.Protobuf.WellKnownTypes;

namespace Ica.Reports.Auctions;

/// <summary>A sale's working hours and deadlines in words.</summary>
internal static class ScheduleText
{
    /// <summary>A time as the sale's own clocks show it, or in UTC if it has no schedule.</summary>
    public static string Time(Timestamp time, V1.Schedule? schedule) =>
        schedule is null ? AuctionText.Time(time) : Time(time.ToDateTimeOffset(), schedule);

    /// <summary>The working hours, the holidays and the start, in a sentence each.</summary>
    public static IEnumerable<string> Terms(V1.Schedule? schedule)
    {
        if (schedule is null)
            yield break;

        var days = string.Join(", ", schedule.Days);
        var hours = string.Join(" and ", schedule.Hours);
        yield return $"Only working time counts: {days}, {hours} in {schedule.TimeZone}.";

        if (schedule.Holidays.Count > 0)
            yield return $"Holidays: {string.Join(", ", schedule.Holidays)}.";
        if (schedule.StartTime() is { } start)
            yield return $"The sale starts on {Time(start, schedule)}.";
    }

    /// <summary>When a new sale would end, if it has a schedule.</summary>
    public static IEnumerable<string> Outlook(V1.CreateAuctionResponse created)
    {
        if (created.LatestRoundEnds is not [.., var last])
            yield break;

        var end = Time(last, created.Auction.Spec.Schedule);
        yield return $"Round {created.LatestRoundEnds.Count} ends by {end}, apart from computing, pauses and outages.";
    }

    public static TextTable Timetable(V1.CreateAuctionResponse created)
    {
        var schedule = created.Auction.Spec.Schedule;
        var rows = created.LatestRoundEnds.Select((end, index) => new[] { $"{index + 1}", Time(end, schedule) });
        return new TextTable("Rounds", [">Round", "Ends at the latest"], [.. rows]);
    }

    /// <summary>Where a bidder stands against the clock, as in "Round 2 closes by ...".</summary>
    public static string Deadline(V1.OpenRound round, V1.Schedule? schedule)
    {
        var time = Time(round.Deadline, schedule);
        if (round.DeadlinePassed)
            return $"takes nothing more from you since {time}";

        return round.InExtraTime ? $"gives you extra time until {time}" : $"closes by {time}";
    }

    private static string Time(DateTimeOffset time, V1.Schedule schedule) =>
        $"{schedule.Zone().Local(time):ddd yyyy-MM-dd HH:mm:ss} {schedule.TimeZone}";
}

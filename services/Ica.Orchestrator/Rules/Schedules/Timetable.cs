using Ica.Orchestrator.Auctions;

namespace Ica.Orchestrator.Rules.Schedules;

/// <summary>When a sale's rounds would end, for its auctioneer to plan by.</summary>
internal static class Timetable
{
    private const int MostRounds = 1000;

    /// <summary>
    /// The end of each round if all run to their deadlines, and extension rights are used one in a round. The time to
    /// compute a round, pauses, outages and the auctioneer's extensions come on top.
    /// </summary>
    public static IEnumerable<DateTimeOffset> LatestEnds(Sale sale, int rounds, DateTimeOffset now)
    {
        if (!sale.HasSchedule)
            yield break;

        var horizon = now.AddYears(ScheduleResolver.YearsAhead);
        var roundsWithExtraTime = sale.ExtensionRights.Granted.Sum();
        var end = sale.Clock.Start is { } start && start > now ? start : now;
        for (var round = 1; round <= Math.Min(rounds, MostRounds) && end < horizon; round++)
        {
            var extraTime = round <= roundsWithExtraTime ? sale.ExtensionRights.Length : TimeSpan.Zero;
            end = sale.Clock.After(end, sale.RoundLength + extraTime);
            yield return end;
        }
    }
}

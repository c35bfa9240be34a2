using Ica.Orchestrator.Auctions;

namespace Ica.Orchestrator.Rules.Schedules;

/// <summary>Checks the deadlines that a history records against the sale's schedule.</summary>
internal static class ScheduleAudit
{
    /// <param name="history">The history before the event.</param>
    public static void Check(History history, RecordedEvent recorded)
    {
        if (recorded.Event is Created)
            return;

        if (FaultOf(history, recorded) is { } fault)
            throw new AuditFaultException($"event {recorded.Number} {fault}");
    }

    private static string? FaultOf(History history, RecordedEvent recorded)
    {
        var sale = history.Sale;
        var time = recorded.Time;
        return recorded.Event switch
        {
            Resumed resumed when resumed.Deadline != Deadlines.Resumption(history, time).Deadline =>
                "does not move the deadline by the working time of the pause",
            _ when !sale.HasSchedule => null,
            RoundOpened when time < sale.Clock.Start => "opens a round before the sale's start",
            RoundOpened opened when opened.Deadline != sale.Clock.After(time, sale.RoundLength) =>
                "sets another deadline than the schedule gives",
            RoundExtended extended => FaultOf(history, extended),
            _ => null,
        };
    }

    private static string? FaultOf(History history, RoundExtended extended)
    {
        var clock = history.Sale.Clock;
        if (history.OpenRound?.Deadline is not { } before)
            return "moves a deadline while no round is open";

        var added = clock.Between(before, extended.Deadline);
        if (clock.After(before, added) != extended.Deadline)
            return "moves the deadline back, or out of working hours";

        var exceedsOutage = extended.OutageEnd is { } end && added > clock.Between(history.OutagesSettledUntil, end);
        return exceedsOutage ? "gives back more working time than the outage can have taken" : null;
    }
}

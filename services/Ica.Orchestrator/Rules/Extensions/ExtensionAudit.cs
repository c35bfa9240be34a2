using Ica.Orchestrator.Auctions;

namespace Ica.Orchestrator.Rules.Extensions;

/// <summary>Checks that extra time went to just the bidders who had a right to it, and that nobody bid late.</summary>
internal static class ExtensionAudit
{
    /// <param name="history">The history before the event.</param>
    public static void Check(History history, RecordedEvent recorded)
    {
        var time = recorded.Time;
        var fault = recorded.Event switch
        {
            ExtensionRightsUsed used => FaultOf(used, history, time),
            RoundClosed { ByDeadline: true } when history.Sale.ExtensionRights.UseAt(time, history) is not null =>
                "closes the round on a bidder who had an extension right",
            ReportsReceived received when IsLate(received.Bidder, history, time) =>
                "is a submission after its bidder's deadline",
            _ => null,
        };
        if (fault is not null)
            throw new AuditFaultException($"event {recorded.Number} {fault}");
    }

    private static string? FaultOf(ExtensionRightsUsed used, History history, DateTimeOffset time)
    {
        if (!HasDeadlinePassed(history, time))
            return "uses extension rights before a deadline has passed";

        var due = history.Sale.ExtensionRights.UseAt(time, history);
        if (due is null || due.Round != used.Round || !due.Bidders.SequenceEqual(used.Bidders))
            return "gives extra time to other bidders than had a right to it";

        return due.Deadline == used.Deadline ? null : "gives more or less extra time than a right does";
    }

    private static bool IsLate(int bidder, History history, DateTimeOffset time)
    {
        var hasTimeRules = history.Sale.HasSchedule || history.Sale.ExtensionRights.AreGranted;
        return hasTimeRules && (HasDeadlinePassed(history, time) || history.OpenRound!.IsOverFor(bidder));
    }

    private static bool HasDeadlinePassed(History history, DateTimeOffset time) =>
        history.State == AuctionState.Open && time >= history.OpenRound!.Deadline;
}

using Ica.Orchestrator.Storage;

namespace Ica.Orchestrator.Auctions;

internal static class Deadlines
{
    /// <summary>
    /// Gives bidders back the time when no server ran, and then acts if the deadline has still passed: bidders use
    /// their extension rights, or else the round closes.
    /// </summary>
    public static async Task EnforceAsync(Draft draft, IAuctionStore store, CancellationToken cancel)
    {
        if (draft.History is not { State: AuctionState.Open, OpenRound.Deadline: not null })
            return;

        await store.BeatAsync(draft.Now, cancel);
        foreach (var outage in await store.OutagesAsync(draft.History.OutagesSettledUntil, cancel))
            MakeUpFor(outage, draft);

        if (draft.Now < DeadlineOf(draft))
            return;

        if (draft.History.Sale.ExtensionRights.UseAt(draft.Now, draft.History) is { } used)
            draft.Add(used);
        else
            draft.Add(new RoundClosed(draft.History.LatestRound, ByDeadline: true));
    }

    /// <summary>Ends a pause. Under a schedule it records the deadline, so no replay computes one.</summary>
    public static Resumed Resumption(History history, DateTimeOffset now) =>
        history is { Sale.HasSchedule: true, PausedAt: { } pausedAt, OpenRound.Deadline: { } deadline }
            ? new Resumed(history.Sale.Clock.Postpone(deadline, pausedAt, now))
            : new Resumed();

    private static void MakeUpFor(Outage outage, Draft draft)
    {
        var settledUntil = draft.History.OutagesSettledUntil;
        var lostFrom = outage.Began > settledUntil ? outage.Began : settledUntil;
        if (lostFrom >= DeadlineOf(draft))
            return;

        // An outage outside working hours costs bidders nothing.
        var deadline = draft.History.Sale.Clock.Postpone(DeadlineOf(draft), lostFrom, outage.Ended);
        if (deadline > DeadlineOf(draft))
            draft.Add(new RoundExtended(deadline, outage.Ended));
    }

    private static DateTimeOffset DeadlineOf(Draft draft) => draft.History.OpenRound!.Deadline!.Value;
}

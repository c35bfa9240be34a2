using Ica.Orchestrator.Storage;

namespace Ica.Orchestrator.Auctions;

internal static class Deadlines
{
    /// <summary>
    /// Gives bidders back the time when no server ran, and then closes the open round if its deadline has still passed.
    /// </summary>
    public static async Task EnforceAsync(Draft draft, IAuctionStore store, CancellationToken cancel)
    {
        if (draft.History is not { State: AuctionState.Open, OpenRound.Deadline: not null })
            return;

        await store.BeatAsync(draft.Now, cancel);
        foreach (var outage in await store.OutagesAsync(draft.History.OutagesSettledUntil, cancel))
            MakeUpFor(outage, draft);

        if (draft.Now >= DeadlineOf(draft))
            draft.Add(new RoundClosed(draft.History.LatestRound, ByDeadline: true));
    }

    private static void MakeUpFor(Outage outage, Draft draft)
    {
        var settledUntil = draft.History.OutagesSettledUntil;
        var lostFrom = outage.Began > settledUntil ? outage.Began : settledUntil;
        if (lostFrom >= DeadlineOf(draft))
            return;

        var lostTime = outage.Ended - lostFrom;
        draft.Add(new RoundExtended(DeadlineOf(draft) + lostTime, outage.Ended));
    }

    private static DateTimeOffset DeadlineOf(Draft draft) => draft.History.OpenRound!.Deadline!.Value;
}

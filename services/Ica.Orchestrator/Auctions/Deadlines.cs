using Google.Protobuf.WellKnownTypes;
using Ica.Orchestrator.Storage;

namespace Ica.Orchestrator.Auctions;

internal static class Deadlines
{
    /// <summary>Gives bidders back the time when no server ran, then closes the open round if its deadline has still passed.</summary>
    public static async Task EnforceAsync(Draft draft, IAuctionStore store, CancellationToken cancel)
    {
        if (draft.History is not { State: V1.AuctionState.Open, OpenRound.Deadline: { } deadline })
            return;
        await store.BeatAsync(draft.Now, cancel);
        foreach (var outage in await store.OutagesAsync(draft.History.SettledUntil, cancel))
        {
            var began = outage.Began > draft.History.SettledUntil ? outage.Began : draft.History.SettledUntil;
            if (began < deadline)
                draft.Add(
                    new()
                    {
                        RoundExtended = new()
                        {
                            Deadline = (deadline += outage.Ended - began).ToTimestamp(),
                            OutageEnd = outage.Ended.ToTimestamp(),
                        },
                    }
                );
        }

        if (draft.Now >= deadline)
            draft.Add(
                new()
                {
                    RoundClosed = new() { Round = draft.History.LatestRound, ByDeadline = true },
                }
            );
    }
}

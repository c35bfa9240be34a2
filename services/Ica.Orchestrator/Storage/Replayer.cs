using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Running;
using Microsoft.Extensions.Logging;

namespace Ica.Orchestrator.Storage;

/// <summary>Brings a history up to date with the store, and tells the auctioneer if the two do not fit.</summary>
internal sealed class Replayer(IAuctionStore store, TimeProvider clock, ILogger<Replayer> logger)
{
    // No caller can cancel a replay: others wait for it, and one that is always cut short would never end.
    private static readonly CancellationToken ToTheEnd = CancellationToken.None;

    /// <summary>The history with all later events, or null if the store has lost some of those that it has.</summary>
    public async Task<History?> ContinueAsync(string id, History history)
    {
        if (!await IsStoredAsync(id, history))
            return null;

        await foreach (var link in store.ReadAllAsync(id, history.LastEvent, ToTheEnd))
        {
            if (!link.Follows(history.Head))
            {
                if (!await IsStoredAsync(id, history))
                    return null;

                // The stored chain itself is broken. Its bids are still the only ones that there are.
                await WarnOfBreakAsync(id, history.LastEvent + 1);
            }

            history = history.Apply(link);
        }

        return history;
    }

    /// <summary>Whether the store still has the history's events. A loss is reported; a deletion is not.</summary>
    private async Task<bool> IsStoredAsync(string id, History history)
    {
        var isStored = await store.HoldsAsync(id, history.Head, ToTheEnd);
        if (!isStored && await store.DeletionAsync(id, ToTheEnd) is null)
            await WarnOfLossAsync(id, history.Head);
        return isStored;
    }

    private Task WarnOfLossAsync(string id, Mark lost)
    {
        var now = clock.GetUtcNow();
        var message =
            $"the database went back, as after a fail-over or a restore: at {now:u} it no longer had the event "
            + $"{lost.Number} that it once had, and earlier ones may be lost too; have every bidder check their bids";
        return WarnAsync(id, new Warning($"lost {lost.Hash.ToBase64()}", now, message));
    }

    private Task WarnOfBreakAsync(string id, long number)
    {
        var message = $"the hash of event {number} does not follow from the events before it, so an audit will fail";
        return WarnAsync(id, new Warning($"broken at {number}", clock.GetUtcNow(), message));
    }

    private Task WarnAsync(string id, Warning warning)
    {
        logger.HistoryDamaged(id, warning.Message);
        return store.WarnAsync(id, warning, ToTheEnd);
    }
}

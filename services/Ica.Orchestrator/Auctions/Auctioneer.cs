using Grpc.Core;
using Ica.Hosting;
using Ica.Orchestrator.Rules.Access;
using Ica.Orchestrator.Storage;

namespace Ica.Orchestrator.Auctions;

/// <summary>What the auctioneer can do to an auction that exists. Each command is safe to repeat.</summary>
internal sealed partial class Auctioneer(Ledger ledger, IAuctionStore store)
{
    public Task<History> PauseAsync(string id, string reason, CancellationToken cancel)
    {
        return CommandAsync(id, Pause, cancel);

        void Pause(Draft draft)
        {
            if (draft.History.PausedAt is null)
                draft.Add(new Paused(reason));
        }
    }

    public Task<History> ResumeAsync(string id, string reason, CancellationToken cancel)
    {
        return CommandAsync(id, Resume, cancel);

        void Resume(Draft draft)
        {
            if (draft.History.PausedAt is not null)
                draft.Add(Deadlines.Resumption(draft.History, draft.Now) with { Reason = reason });
        }
    }

    public Task<History> ExtendAsync(
        string id,
        TimeSpan extension,
        string requestId,
        string reason,
        CancellationToken cancel
    )
    {
        return CommandAsync(id, Extend, cancel);

        void Extend(Draft draft)
        {
            var isRepeat = requestId is not "" && draft.History.ExtensionRequests.Contains(requestId);
            if (isRepeat)
                return;

            if (draft.History.OpenRound?.Deadline is not { } deadline)
                throw Errors.Of(StatusCode.FailedPrecondition, "no round is open");

            var clock = draft.History.Sale.Clock;
            clock.CheckLength(extension, "extension");
            draft.Add(new RoundExtended(clock.After(deadline, extension), RequestId: requestId, Reason: reason));
        }
    }

    /// <summary>Orders a long settlement to end with the best allocation found.</summary>
    public Task<History> AcceptAsync(string id, string reason, TimeSpan searchTime, CancellationToken cancel)
    {
        return ledger.UpdateAsync(id, OrderAsync, cancel);

        async Task OrderAsync(Draft draft)
        {
            var isRepeat = draft.History is { Acceptance: not null, Ending: null or Finished };
            if (isRepeat)
                return;

            RequireRunning(draft.History);
            var progress = await store.ProgressAsync(draft.History.Id, draft.History.LastClosing, cancel);
            if (progress is not { HasTotal: true })
                throw Errors.Of(StatusCode.FailedPrecondition, "no settlement has found an allocation to accept yet");
            draft.Add(new AcceptanceOrdered(reason, searchTime, progress));
        }
    }

    public Task<History> CancelAsync(string id, string reason, CancellationToken cancel)
    {
        return ledger.UpdateAsync(id, Cancel, cancel);

        void Cancel(Draft draft)
        {
            if (draft.History.Ending is Cancelled)
                return;

            RequireRunning(draft.History);
            draft.Add(new Cancelled(reason));
        }
    }

    /// <summary>Gives a remote bidder a new token, in place of its old one.</summary>
    public async Task<string> ReissueTokenAsync(string id, int bidder, string reason, CancellationToken cancel)
    {
        // The event comes first, so that no token with which one can bid is off the record.
        await ledger.UpdateAsync(id, Record, cancel);

        var token = Tokens.Draw();
        await store.SetTokenAsync(id, bidder, Tokens.HashOf(token), cancel);
        return token;

        void Record(Draft draft)
        {
            if (draft.History.Ending is not null)
                Require.That(reason is "", "reason", "cannot be kept, since the auction has ended; leave it out");
            else if (Actors.AreKeptIn(draft.History) || reason is not "")
                draft.Add(new TokenReissued(bidder, reason));
        }
    }

    private static void RequireRunning(History history)
    {
        if (history.Ending is not null)
            throw Errors.Of(StatusCode.FailedPrecondition, $"the auction is already {history.State.Spelling()}");
    }

    /// <summary>A command acts on the auction as it stands now, so a deadline that has passed comes first.</summary>
    private Task<History> CommandAsync(string id, Action<Draft> command, CancellationToken cancel)
    {
        return ledger.UpdateAsync(id, DecideAsync, cancel);

        async Task DecideAsync(Draft draft)
        {
            RequireRunning(draft.History);
            await Deadlines.EnforceAsync(draft, store, cancel);
            command(draft);
        }
    }
}

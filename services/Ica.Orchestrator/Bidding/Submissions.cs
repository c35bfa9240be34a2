using Grpc.Core;
using Ica.Hosting;
using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Messages;
using Ica.Orchestrator.Storage;

namespace Ica.Orchestrator.Bidding;

/// <summary>The entries of a batch that fit the open round, and the history that they would follow.</summary>
internal sealed record Rehearsal(History History, Submission Submission);

/// <summary>Checks a bidder's batch and records it as one event, so it is taken whole or not at all.</summary>
internal sealed class Submissions(Ledger ledger, IAuctionStore store, TimeProvider clock)
{
    /// <param name="batch">With its amounts as the bidder stated them.</param>
    /// <param name="seenVersion">If given, the version that the bidder's sheet must still have.</param>
    public async Task<Receipt> SubmitAsync(
        string auctionId,
        ReportsReceived batch,
        int? seenVersion,
        CancellationToken cancel
    )
    {
        Receipt? firstReceipt = null;
        var history = await ledger.UpdateAsync(auctionId, DecideAsync, cancel);
        return firstReceipt ?? history.SubmissionsOf(batch.Bidder).Latest!;

        async Task DecideAsync(Draft draft)
        {
            firstReceipt = await FirstReceiptAsync(batch, draft.History, cancel);
            if (firstReceipt is not null)
                return;
            if (draft.Now >= draft.History.OpenRound?.Deadline)
                await Deadlines.EnforceAsync(draft, store, cancel);

            if (seenVersion is { } version)
                RequireUnchangedSheet(batch, version, draft.History);

            Require.Within("submission", () => Checked(batch, draft.History, new Refusals()));
            draft.Add(draft.History.Restate(batch));
        }
    }

    /// <summary>Takes the steps of submitting on a draft that is thrown away.</summary>
    /// <returns>Null for a repeat whose round has closed.</returns>
    public async Task<Rehearsal?> RehearseAsync(
        string auctionId,
        ReportsReceived batch,
        Refusals refusals,
        CancellationToken cancel
    )
    {
        var draft = new Draft(await ledger.GetAsync(auctionId, cancel), clock.GetUtcNow());
        var wasReadWhole = refusals.Found.Count == 0;
        if (wasReadWhole && await FirstReceiptAsync(batch, draft.History, cancel) is not null)
            return RehearsalOfRepeat(batch.Submission, draft.History);
        if (draft.Now >= draft.History.OpenRound?.Deadline)
            await Deadlines.EnforceAsync(draft, store, cancel);

        return new Rehearsal(draft.History, Checked(batch, draft.History, refusals));
    }

    /// <summary>A batch for a round that is not open is left to the rules, which say so.</summary>
    private static void RequireUnchangedSheet(ReportsReceived batch, int seenVersion, History history)
    {
        if (history.OpenRound is not { } round || round.Number != batch.Submission.Round)
            return;

        var version = round.Sheets[batch.Bidder].Version;
        if (version != seenVersion)
            throw Errors.Of(StatusCode.Aborted, $"sheet_version: your sheet is at {version}; read the view again");
    }

    /// <summary>A repeat is taken, and changes nothing.</summary>
    private static Rehearsal? RehearsalOfRepeat(Submission repeat, History history) =>
        history.OpenRound?.Number == repeat.Round
            ? new Rehearsal(history, new Submission(repeat.Round, Answers: [], Bids: [], repeat.Confirms))
            : null;

    private static Submission Checked(ReportsReceived batch, History history, Refusals refusals)
    {
        var fitting = new SubmissionRules(history, batch.Bidder).Checked(batch.Submission, refusals);
        refusals.Check(() => Allowance.Check(batch.Submission, batch.Bidder, history));
        return fitting;
    }

    /// <summary>Null unless the batch is a repeat. Without a request id, only the latest can be repeated.</summary>
    private async Task<Receipt?> FirstReceiptAsync(ReportsReceived batch, History history, CancellationToken cancel)
    {
        var index = history.SubmissionsOf(batch.Bidder);
        if (batch.RequestId is "")
            return index.Latest is { } latest && IsFor(batch, latest) ? latest : null;
        if (index.EventOf(batch.RequestId) is not { } number)
            return null;

        var link = await store.ReadOneAsync(history.Id, number, cancel);
        if (link is null || !await store.HoldsAsync(history.Id, history.Head, cancel))
            throw Ledger.WentBack();

        var receipt = Receipt.For(link.ToRecorded());
        if (!IsFor(batch, receipt))
            throw Errors.Of(StatusCode.AlreadyExists, "request_id: was used for another batch");
        return receipt;
    }

    private static bool IsFor(ReportsReceived batch, Receipt receipt) =>
        receipt.Fingerprint == batch.Submission.ToMessage().Fingerprint();
}

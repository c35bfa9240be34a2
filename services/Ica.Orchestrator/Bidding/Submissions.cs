using Grpc.Core;
using Ica.Hosting;
using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Messages;
using Ica.Orchestrator.Storage;

namespace Ica.Orchestrator.Bidding;

/// <summary>Checks a bidder's batch and records it as one event, so it is taken whole or not at all.</summary>
internal sealed class Submissions(Ledger ledger, IAuctionStore store)
{
    public async Task<Receipt> SubmitAsync(string auctionId, ReportsReceived batch, CancellationToken cancel)
    {
        var history = await ledger.UpdateAsync(auctionId, DecideAsync, cancel);
        return history.FindReceipt(batch.Bidder, batch.RequestId)!;

        async Task DecideAsync(Draft draft)
        {
            if (IsRepeat(batch, draft.History))
                return;
            if (draft.Now >= draft.History.OpenRound?.Deadline)
                await Deadlines.EnforceAsync(draft, store, cancel);

            var rules = new SubmissionRules(draft.History, batch.Bidder);
            Require.Within("submission", () => rules.Checked(batch.Submission));
            draft.Add(batch);
        }
    }

    /// <summary>Without a request id, only the bidder's latest batch can be repeated.</summary>
    private static bool IsRepeat(ReportsReceived batch, History history)
    {
        if (history.FindReceipt(batch.Bidder, batch.RequestId) is not { } earlier)
            return false;

        var isSameBatch = earlier.Fingerprint == batch.Submission.ToMessage().Fingerprint();
        if (!isSameBatch && batch.RequestId is not "")
            throw Errors.Of(StatusCode.AlreadyExists, "request_id: was used for another batch");
        return isSameBatch;
    }
}

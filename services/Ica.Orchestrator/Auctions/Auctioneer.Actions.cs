using Grpc.Core;
using Ica.Hosting;
using Ica.Orchestrator.Rules.Actions;
using Ica.Orchestrator.Storage;

namespace Ica.Orchestrator.Auctions;

// Strikes, the approval and announcements. A repeat succeeds even after the auction has ended.
internal sealed partial class Auctioneer
{
    /// <param name="asStated">With its amount as the bidder stated it.</param>
    public Task<History> StrikeAsync(string id, Strike asStated, CancellationToken cancel)
    {
        return ledger.UpdateAsync(id, DecideAsync, cancel);

        async Task DecideAsync(Draft draft)
        {
            var strike = (Strike)draft.History.Restate(asStated);
            if (Strikes.IsRepeat(draft.History, strike))
                return;

            RequireRunning(draft.History);
            await Deadlines.EnforceAsync(draft, store, cancel);
            Strikes.Check(draft.History, strike);
            draft.Add(strike);
        }
    }

    public Task<History> ApproveAsync(string id, OutcomeApproved approved, CancellationToken cancel)
    {
        Reasons.Check(approved.Reason);
        return ledger.UpdateAsync(id, Approve, cancel);

        void Approve(Draft draft)
        {
            var approval = draft.History.Approval;
            var isRepeat = approval.IsGiven && approval.Proposal!.Id == approved.ProposalId;
            if (isRepeat)
                return;

            RequireRunning(draft.History);
            if (Approval.Objection(draft.History, approved) is { } objection)
                throw Errors.Of(StatusCode.FailedPrecondition, objection);

            draft.Add(approved);
            draft.Add(approval.Proposal!.Ending);
        }
    }

    public Task<History> AnnounceAsync(string id, Announced announced, CancellationToken cancel)
    {
        return ledger.UpdateAsync(id, Announce, cancel);

        void Announce(Draft draft)
        {
            if (Announcements.IsRepeat(draft.History, announced))
                return;

            RequireRunning(draft.History);
            Announcements.Check(draft.History, announced);
            draft.Add(announced);
        }
    }
}

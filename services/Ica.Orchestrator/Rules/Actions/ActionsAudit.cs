using Ica.Orchestrator.Auctions;

namespace Ica.Orchestrator.Rules.Actions;

/// <summary>Holds a recorded event to the rules of the auctioneer's actions.</summary>
internal static class ActionsAudit
{
    /// <param name="stored">The event that follows the history, with its amounts as they are stored.</param>
    public static void Check(History history, RecordedEvent stored)
    {
        if (stored.Event is Created)
            return;

        try
        {
            var happened = history.Restate(stored.Event);
            CheckAction(history, happened);
            CheckApproval(history, happened);
        }
        catch (InputException breach)
        {
            throw new AuditFaultException($"event {stored.Number} breaks a rule: {breach.Message}");
        }
    }

    private static void CheckAction(History history, AuctionEvent happened)
    {
        switch (happened)
        {
            case Strike strike:
                Strikes.Check(history, strike);
                break;
            case Announced announced:
                var isForKnownBidder = announced.Bidder is not { } bidder || history.Sale.Bidders.Contains(bidder);
                Require.That(isForKnownBidder, "", "it is for no bidder of the auction");
                Announcements.Check(history, announced);
                break;
            case ReportsReceived received:
                Require.That(!history.IsStruck(received.Bidder), "", "a struck bidder submits");
                if (received.AuctioneersReason is { } reason)
                    Reasons.Check(reason);
                break;
            case RoundOpened opened:
                var asksStruckBidder = history.StruckBidders.Any(struck => opened.Plan.Queries[struck].Count > 0);
                Require.That(!asksStruckBidder, "", "a struck bidder is asked");
                break;
        }
    }

    private static void CheckApproval(History history, AuctionEvent happened)
    {
        var approval = history.Approval;
        var isRequired = history.Sale.Spec.RequiresApproval;
        Require.That(!approval.IsGiven || happened is Finished, "", "only the outcome may follow its approval");
        switch (happened)
        {
            case RoundOpened:
                Require.That(!approval.HasEndedBidding, "", "a round opens after an outcome was proposed");
                break;
            case OutcomeProposed:
                var isDue = isRequired && history is { OpenRound: null, PendingProposal: null };
                Require.That(isDue, "", "no outcome is due for approval");
                break;
            case OutcomeApproved approved:
                Reasons.Check(approved.Reason);
                if (Approval.Objection(history, approved) is { } objection)
                    throw new InputException("", objection);
                break;
            case Finished finished when isRequired:
                Require.That(approval.Covers(finished.Outcome), "", "the auctioneer has not approved this outcome");
                break;
        }
    }
}

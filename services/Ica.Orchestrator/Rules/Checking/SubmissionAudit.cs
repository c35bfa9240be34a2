using Grpc.Core;
using Ica.Orchestrator.Api;
using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Bidding;
using Ica.Orchestrator.Messages;
using Ica.Orchestrator.Rules.Activity;
using Ica.Orchestrator.Rules.Deposits;

namespace Ica.Orchestrator.Rules.Checking;

/// <summary>Holds each recorded submission to the rules that the server must have applied when it took it.</summary>
internal static class SubmissionAudit
{
    /// <param name="history">The history before the event.</param>
    /// <param name="stored">With its amounts as they are stored.</param>
    public static void Check(History history, RecordedEvent stored)
    {
        if (stored.Event is not ReportsReceived received)
            return;

        try
        {
            if (history.Sale.Spec.Bidders[received.Bidder].IsRemote())
                CheckRemote(history, received.Bidder, received.Submission);
            else
                CheckSimulated(history, received.Bidder, received.Submission);
        }
        catch (Exception breach) when (breach is InputException or RpcException)
        {
            var name = Require.Quote(history.Sale.BidderNames[received.Bidder]);
            var reason = (breach as RpcException)?.Status.Detail ?? breach.Message;
            throw new AuditFaultException($"event {stored.Number}, from {name}, breaks the rules: {reason}");
        }
    }

    private static void CheckRemote(History history, int bidder, Submission submission)
    {
        var message = submission.ToMessage();
        var reread = new SubmissionReader(history.Sale, bidder).Read(message);

        // Under the first rules, an amount too large for the currency's unit could change when rounded again.
        var isRounded = !history.Sale.Currency.IsExact || reread.ToMessage().Equals(message);
        Require.That(isRounded, "", "an amount is not a whole multiple of the currency's unit");

        new SubmissionRules(history, bidder).Checked(submission);
    }

    /// <summary>
    /// A simulated bidder's answers never pass through Submit. Unless the sale chose activity rules, noise may take
    /// them past the clock auction's caps.
    /// </summary>
    private static void CheckSimulated(History history, int bidder, Submission submission)
    {
        if (history.Sale.Spec.ChoosesActivityRules())
            CheckActivity(history, bidder, submission);

        var deposit = new Deposit(history.Sale, bidder);
        if (deposit.Amount is null)
            return;

        var entries = history.EntriesOf(bidder, history.SheetAfter(bidder, submission));
        var highest = entries.Max(entry => entry.Amount) ?? 0;
        Require.That(deposit.Covers(highest), "", $"a bid of {highest} is above the deposit of {deposit.Amount}");
    }

    private static void CheckActivity(History history, int bidder, Submission submission)
    {
        var sheet = history.SheetAfter(bidder, submission);
        foreach (var entry in history.EntriesOf(bidder, sheet))
        {
            if (entry is { Query: DemandQuery asked, Bundle: { } demand })
                ActivityRules.CheckDemand(history, bidder, asked.Prices, demand);
        }

        var ranges = new AmountRanges(history, bidder, sheet.Bids);
        foreach (var bid in sheet.Bids)
        {
            ActivityRules.CheckBid(history, bidder, bid.Bundle);
            ranges.Check(Entry.Own(bid), BatchLists.Bids);
        }
    }
}

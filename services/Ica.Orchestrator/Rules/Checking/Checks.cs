using Ica.Orchestrator.Api;
using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Bidding;

namespace Ica.Orchestrator.Rules.Checking;

/// <summary>Tells what submitting a batch would do, by the rules that submitting applies. It records nothing.</summary>
internal sealed class Checks(Submissions submissions)
{
    public async Task<V1.SubmissionCheck> CheckAsync(
        string auctionId,
        Sale sale,
        int bidder,
        V1.CheckSubmissionRequest request,
        CancellationToken cancel
    )
    {
        var refusals = new Refusals { CollectsAll = true };
        var given = request.Submission;
        try
        {
            var readable = new SubmissionReader(sale, bidder).Read(given, refusals);
            var batch = new ReportsReceived(bidder, readable, request.RequestId);
            var rehearsal = await submissions.RehearseAsync(auctionId, batch, refusals, cancel);

            var check = rehearsal is null ? new() : Describe(rehearsal, bidder);
            check.Errors.AddRange(refusals.Found.Select(refusal => refusal.ToMessage(given, sale.Catalogue)));
            return check;
        }
        catch (InputException fatal)
        {
            var all = refusals.Found.Append(new Refusal(fatal));
            return new() { Errors = { all.Select(refusal => refusal.ToMessage(given, sale.Catalogue)) } };
        }
    }

    private static V1.SubmissionCheck Describe(Rehearsal rehearsal, int bidder)
    {
        var history = rehearsal.History;
        var sheet = history.SheetAfter(bidder, rehearsal.Submission);
        var entries = history.EntriesOf(bidder, sheet);
        var ranges = new AmountRanges(history, bidder, sheet.Bids);
        var doubts = new Doubts(history, bidder, entries).About(rehearsal.Submission);
        return new V1.SubmissionCheck
        {
            Warnings = { doubts.Select(doubt => doubt.ToMessage(ranges)) },
            Entries = { entries.Select(entry => entry.ToMessage(ranges)) },
            HighestAmount = entries.Max(entry => entry.Amount) ?? 0,
        };
    }
}

using System.Text.RegularExpressions;
using Ica.Reports;
using Ica.Reports.Auctions;

namespace Ica.Portal.Watching;

/// <summary>A batch that the auctioneer is about to send for a bidder, in words.</summary>
internal sealed partial class EnteredBatch(V1.Submission submission, V1.BidderView view)
{
    public V1.Submission Submission => submission;

    public TextTable Table { get; } = TableOf(submission, view);

    /// <summary>The orchestrator's refusal, with the entry named by its goods instead of its position.</summary>
    public string InWords(string refusal)
    {
        var match = EntryPlace().Match(refusal);
        if (!match.Success)
            return refusal;

        // The table lists the answers, and then the bids.
        var rowsBefore = match.Groups["list"].Value is "bids" ? submission.Answers.Count : 0;
        var row = Table.Rows[rowsBefore + int.Parse(match.Groups["index"].Value)];
        return $"nothing was sent, because of the row for {row[1]}: {refusal[match.Length..]}";
    }

    private static TextTable TableOf(V1.Submission submission, V1.BidderView view)
    {
        var receipt = new V1.SubmissionReceipt
        {
            Submission = submission,
            Queries = { view.OpenRound?.Queries ?? [] },
            Goods = { view.Catalogue.Goods.Select(good => good.Name) },
            Direction = view.Direction,
        };
        return new ReceiptTable(receipt).Build() with { Caption = "What was understood" };
    }

    [GeneratedRegex(@"^submission\.(?<list>answers|bids)\[(?<index>[0-9]+)\][^:]*: ")]
    private static partial Regex EntryPlace();
}

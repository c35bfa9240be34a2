namespace Ica.Reports.Auctions;

/// <summary>A receipt without a signature, as a text file. The audit reads only the hash in its first line.</summary>
internal static class PlainReceipt
{
    private const string Start = "Receipt ";

    public static string Write(V1.SubmissionReceipt receipt, V1.BidderView view)
    {
        var table = new ReceiptTable(receipt).Build();
        var headers = table.Headers.Select(header => header.TrimStart('>')).ToArray();
        string[] lines =
        [
            Start + receipt.EventHash,
            "",
            $"Sale: {view.AuctionName} ({view.AuctionId})",
            $"From: {receipt.Bidder}",
            $"Round: {receipt.Submission.Round}{(receipt.Submission.Confirm ? ", confirmed" : "")}",
            $"Recorded: {AuctionText.Time(receipt.Time)}",
            "",
            .. table.Rows.Prepend(headers).Select(cells => string.Join(" | ", cells)),
            "",
            "This file is not signed. To find its submission in the sale's exported history, run:",
            "ica auction audit history.json --receipt THIS-FILE",
            "",
        ];
        return string.Join('\n', lines);
    }

    /// <summary>Null if the line does not start a plain receipt.</summary>
    public static string? HashIn(string firstLine) =>
        firstLine.StartsWith(Start, StringComparison.Ordinal) ? firstLine[Start.Length..] : null;
}

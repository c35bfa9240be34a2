using System.Text;
using Ica.Files;
using Ica.Reports.Auctions;
using Microsoft.AspNetCore.Mvc;

namespace Ica.Portal.Pages.Bidder;

/// <summary>One submission as the sale recorded it.</summary>
internal sealed class ReceiptPage : BidderPage
{
    public V1.RecordedSubmission Recorded { get; private set; } = new();

    public bool IsSigned => Recorded.SignedReceipt is not "";

    public async Task<IActionResult> OnGetAsync(string hash) => await FindAsync(hash) ? Page() : NotFound();

    public async Task<IActionResult> OnGetFileAsync(string hash)
    {
        if (!await FindAsync(hash))
            return NotFound();

        var text = IsSigned ? Recorded.SignedReceipt : PlainReceipt.Write(Recorded.Receipt, View);
        return File(Encoding.UTF8.GetBytes(text), "text/plain; charset=utf-8", SignedFiles.NameOf(Recorded.Receipt));
    }

    private async Task<bool> FindAsync(string? hash)
    {
        if (hash is null)
            return false;

        var reply = await Bidder.ListSubmissionsAsync(new() { Receipt = hash });
        Recorded = reply.Submissions.FirstOrDefault(Recorded);
        return reply.Submissions.Count > 0;
    }
}

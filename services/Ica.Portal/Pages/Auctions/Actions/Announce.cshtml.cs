using Ica.Portal.Watching;
using Microsoft.AspNetCore.Mvc;

namespace Ica.Portal.Pages.Auctions.Actions;

internal sealed class AnnouncePage : ActionPage
{
    public override SaleAction Action => SaleAction.Announce;

    public override bool TakesReason => false;

    /// <summary>Null for all bidders.</summary>
    [BindProperty]
    public string? Recipient { get; set; }

    [BindProperty]
    public string? Text { get; set; }

    public IEnumerable<string> Recipients =>
        Sale.Spec.Bidders.Where(bidder => bidder.Simulated is null).Select(bidder => bidder.Name);

    protected override async Task ActAsync()
    {
        // A browser counts a line break as one character, but sends two.
        var text = Text?.Trim().ReplaceLineEndings("\n") ?? "";
        Require.That(text is not "", "", "write the text of the announcement");

        var request = new V1.AnnounceRequest
        {
            AuctionId = Sale.Id,
            Bidder = Recipient ?? "",
            Text = text,
            RequestId = RequestIdFor($"{Recipient}\n{text}"),
        };
        await Auctions.AnnounceAsync(request);
    }
}

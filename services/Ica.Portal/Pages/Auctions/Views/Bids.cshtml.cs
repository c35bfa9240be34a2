using Ica.Portal.Records;
using Ica.Portal.Watching;
using Microsoft.AspNetCore.Mvc;

namespace Ica.Portal.Pages.Auctions.Views;

/// <summary>One bidder's bids, as the auctioneer sees them.</summary>
internal sealed class BidsPage : LiveSalePage
{
    private V1.BidderView view = new();

    public BidderRow Row { get; private set; } = null!;

    public string BidderPath => $"{SalePath}/bidders/{Row.Position}";

    public Catalogue Catalogue { get; private set; } = null!;

    public StandingBid[] Bids { get; private set; } = [];

    public Slice Slice { get; private set; } = null!;

    /// <summary>The action from whose page the visitor comes.</summary>
    public SaleAction? Done { get; private set; }

    /// <summary>Of the latest submission that the auctioneer entered.</summary>
    public string? Receipt => view.Notices.LastOrDefault(notice => notice.HasEnteredReceipt)?.EnteredReceipt;

    public bool IsStruck => view.Struck;

    public bool Allows(SaleAction action) => CanAct && action.ObstacleFor(Sale, view) is null;

    public async Task<IActionResult> OnGetAsync(int position, string? done, int from)
    {
        if (BidderRow.AllOf(Sale).ElementAtOrDefault(position) is not { } row)
            return NotFound();

        var reply = await Auctions.GetBidderViewAsync(new() { AuctionId = Sale.Id, Bidder = row.Name });
        view = reply.View;
        Row = row;
        Catalogue = view.Catalogue.ToCore();
        Done = SaleAction.OnBidder.FirstOrDefault(action => action.Name == done);

        var all = StandingBid.AllIn(view);
        Slice = Slice.From(from, all.Length);
        Bids = [.. Slice.Of(all)];
        return Page();
    }
}

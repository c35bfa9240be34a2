using Ica.Portal.Watching;

namespace Ica.Portal.Pages.Auctions.Actions;

internal sealed class StrikeBidderPage : BidderActionPage
{
    public override SaleAction Action => SaleAction.StrikeBidder;

    protected override async Task ActAsync()
    {
        var request = new V1.StrikeBidderRequest
        {
            AuctionId = Sale.Id,
            Bidder = View.Bidder,
            Reason = Reason,
        };
        await Auctions.StrikeBidderAsync(request);
    }
}

using Ica.Portal.Watching;

namespace Ica.Portal.Pages.Auctions.Actions;

internal sealed class CancelPage : ActionPage
{
    public override SaleAction Action => SaleAction.Cancel;

    protected override async Task ActAsync() =>
        await Auctions.CancelAuctionAsync(new() { AuctionId = Sale.Id, Reason = Reason });
}

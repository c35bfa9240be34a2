using Ica.Portal.Watching;

namespace Ica.Portal.Pages.Auctions.Actions;

internal sealed class DeletePage : ActionPage
{
    public override SaleAction Action => SaleAction.Delete;

    protected override string DonePath => "/auctions";

    protected override async Task ActAsync() =>
        await Auctions.DeleteAuctionAsync(new() { AuctionId = Sale.Id, Reason = Reason });
}

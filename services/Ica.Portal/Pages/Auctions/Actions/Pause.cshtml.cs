using Ica.Portal.Watching;

namespace Ica.Portal.Pages.Auctions.Actions;

internal sealed class PausePage : ActionPage
{
    public override SaleAction Action => SaleAction.Pause;

    protected override async Task ActAsync() =>
        await Auctions.PauseAuctionAsync(new() { AuctionId = Sale.Id, Reason = Reason });
}

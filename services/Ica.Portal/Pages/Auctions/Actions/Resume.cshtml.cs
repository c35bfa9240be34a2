using Ica.Portal.Watching;

namespace Ica.Portal.Pages.Auctions.Actions;

internal sealed class ResumePage : ActionPage
{
    public override SaleAction Action => SaleAction.Resume;

    protected override async Task ActAsync() =>
        await Auctions.ResumeAuctionAsync(new() { AuctionId = Sale.Id, Reason = Reason });
}

namespace Ica.Portal.Pages.Auctions;

internal sealed class ListPage : AuctioneerPage
{
    public IReadOnlyList<V1.Auction> Sales { get; private set; } = [];

    public async Task OnGetAsync()
    {
        var reply = await Auctions.ListAuctionsAsync(new());
        Sales = reply.Auctions;
    }
}

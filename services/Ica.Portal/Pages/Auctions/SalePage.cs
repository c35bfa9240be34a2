using Ica.Files;
using Ica.Portal.Pages.Shared;

namespace Ica.Portal.Pages.Auctions;

/// <summary>A page under /auctions/{id}.</summary>
internal abstract class SalePage : AuctioneerPage
{
    public V1.Auction Sale { get; private set; } = new();

    public string SalePath => $"/auctions/{Sale.Id}";

    public Wording Words => Wording.Of(Sale.Spec.Direction);

    public override IReadOnlyList<Link> Navigation =>
        [
            new("Sales", "/auctions"),
            new("Overview", SalePath),
            new("Invitations", $"{SalePath}/invitations"),
            new("Rules", $"{SalePath}/rules"),
            new("Log", $"{SalePath}/log"),
            new("Downloads", $"{SalePath}/downloads"),
        ];

    protected override async Task<bool> LoadAsync()
    {
        if (!await base.LoadAsync())
            return false;

        Sale = await GetSaleAsync();
        return true;
    }

    protected async Task<V1.Auction> GetSaleAsync()
    {
        var reply = await Auctions.GetAuctionAsync(new() { AuctionId = (string)RouteData.Values["id"]! });
        return reply.Auction;
    }
}

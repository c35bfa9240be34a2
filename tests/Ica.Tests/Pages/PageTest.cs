using Ica.Hosting;
using Ica.Portal.SigningIn;
using Microsoft.Playwright;

namespace Ica.Tests.Pages;

/// <summary>Gives each test of a class a server with pages and an auctioneer's key, and browsers to visit it.</summary>
public abstract class PageTest(Chromium chromium) : IClassFixture<Chromium>, IAsyncLifetime
{
    private protected const string Key = "the-auctioneers-own-key";

    private readonly List<IAsyncDisposable> opened = [];

    private protected TestServer Server { get; private set; }

    private protected string Site => Server.Host.PagesAddress;

    public async Task InitializeAsync() => Server = await TestServer.StartAsync(Configure);

    public async Task DisposeAsync()
    {
        foreach (var resource in opened)
            await resource.DisposeAsync();

        await Server.DisposeAsync();
    }

    private protected virtual Settings Configure(Settings settings) =>
        settings with
        {
            HttpPort = Child.FreePort(),
            AuctioneerKey = Key,
        };

    private protected async Task<LiveSale> CreateSaleAsync(V1.AuctionSpec spec) =>
        Kept(await LiveSale.CreateAsync(Server.Client, Server.Address, spec));

    private protected async Task<Visitor> VisitorAsync(int width = Visitor.DesktopWidth) =>
        Kept(await Visitor.OpenAsync(await chromium.BrowserAsync(), Site, width));

    /// <summary>A visitor who has followed an invitation.</summary>
    private protected async Task<Visitor> BidderAsync(string token, int width = Visitor.DesktopWidth)
    {
        var bidder = await VisitorAsync(width);
        await bidder.Page.GotoAsync(Invitation.Link(Site, token), new() { WaitUntil = WaitUntilState.Commit });
        await bidder.Page.WaitForURLAsync("**/bidder/**");
        return bidder;
    }

    /// <summary>A visitor who has signed in with a key.</summary>
    private protected async Task<Visitor> AuctioneerAsync(string key = Key, int width = Visitor.DesktopWidth)
    {
        var auctioneer = await VisitorAsync(width);
        await auctioneer.Page.GotoAsync("/auctions");
        await auctioneer.Field("Key").FillAsync(key);
        await auctioneer.Field("Key").PressAsync("Enter");
        await auctioneer.Page.WaitForURLAsync("**/auctions");
        return auctioneer;
    }

    private T Kept<T>(T resource)
        where T : IAsyncDisposable
    {
        opened.Add(resource);
        return resource;
    }
}

using Ica.Hosting;
using Microsoft.Playwright;

namespace Ica.Tests.Pages.Watching;

/// <summary>What the tests of the auctioneer's pages for one sale share.</summary>
public abstract class WatchingTest(Chromium chromium) : PageTest(chromium)
{
    private protected const string ObserverKey = "the-observers-own-key";

    private protected override Settings Configure(Settings settings) =>
        base.Configure(settings) with
        {
            ObserverKey = ObserverKey,
        };

    private protected static async Task<string> DownloadAsync(Visitor visitor, string link, Scratch folder)
    {
        var download = await visitor.Page.RunAndWaitForDownloadAsync(() => visitor.Link(link).ClickAsync());
        await download.SaveAsAsync(folder[download.SuggestedFilename]);
        return folder[download.SuggestedFilename];
    }

    /// <summary>Fills in an action's page, and sends it.</summary>
    private protected static async Task ActAsync(Visitor auctioneer, string screen, string button, string reason)
    {
        await auctioneer.Field("Reason").FillAsync(reason);
        await auctioneer.InspectAsync($"watch-{screen}");
        await auctioneer.Button(button).ClickAsync();
    }

    private protected static Task OpenTabAsync(Visitor visitor, string tab) =>
        visitor.Page.Locator("header nav").GetByText(tab).ClickAsync();

    private protected static Task HasStatusAsync(Visitor visitor, string bidder, string status) =>
        Assertions.Expect(visitor.Page.Locator("#bidders tr", new() { HasText = bidder })).ToContainTextAsync(status);

    private protected async Task<Visitor> WatchAsync(string id, string key = Key)
    {
        var visitor = await AuctioneerAsync(key);
        await visitor.Page.GotoAsync($"/auctions/{id}");
        return visitor;
    }
}

using Microsoft.Playwright;

namespace Ica.Tests.Pages;

/// <summary>What an auctioneer enters for a sale. Choices are named by their labels on the page.</summary>
/// <param name="Goods">A table, as it would be pasted.</param>
internal sealed record TypedSale(string Name, string Goods, params string[] Bidders)
{
    /// <summary>The boxes to tick, such as "Buy", "Clock auction" or "Sign receipts".</summary>
    public string[] Choices { get; init; } = [];

    public string RoundLength { get; init; } = "";

    /// <summary>As in an auction file.</summary>
    public string Settings { get; init; } = "";
}

/// <param name="Links">The invitations, in the order of the bidders.</param>
internal sealed record StartedSale(string Id, string[] Links)
{
    public string Path => $"/auctions/{Id}";
}

/// <summary>The pages that lead to a sale, as a signed-in auctioneer uses them.</summary>
internal sealed class NewSaleForm(Visitor auctioneer)
{
    public ILocator Goods => auctioneer.Field("Or paste it");

    public ILocator Bidders => auctioneer.Field("Names, one on each line");

    public ILocator Settings => auctioneer.Field("Limits, deposits");

    /// <summary>Goes through all steps, and leaves the auctioneer on the page of the sale.</summary>
    public async Task<StartedSale> CreateAsync(TypedSale sale)
    {
        await FillAsync(sale);
        await CheckAsync();
        var started = await StartAsync();
        await DownloadLinksAsync();
        await auctioneer.Link("Go to the sale").ClickAsync();
        return started;
    }

    public async Task FillAsync(TypedSale sale)
    {
        await auctioneer.Page.GotoAsync("/auctions/new");
        await auctioneer.Field("Name of the sale").FillAsync(sale.Name);
        await Goods.FillAsync(sale.Goods);
        await Bidders.FillAsync(string.Join('\n', sale.Bidders));
        await auctioneer.Field("Length of a round").FillAsync(sale.RoundLength);
        foreach (var choice in sale.Choices)
            await auctioneer.Page.GetByLabel(choice, new() { Exact = true }).CheckAsync();

        if (sale.Settings is "")
            return;

        await auctioneer.Page.Locator("summary", new() { HasText = "Further settings" }).ClickAsync();
        await Settings.FillAsync(sale.Settings);
    }

    public async Task CheckAsync()
    {
        await auctioneer.Button("Check the sale").ClickAsync();
        await auctioneer.SeesAsync("This is how the sale was understood");
    }

    public async Task<StartedSale> StartAsync()
    {
        await auctioneer.Button("Start the sale").ClickAsync();
        var links = await LinksAsync();
        var path = await auctioneer.Link("Go to the sale").GetAttributeAsync("href");
        return new StartedSale(path.Split('/')[^1], links);
    }

    public async Task<string[]> LinksAsync()
    {
        await auctioneer.Button("Download all links").WaitForAsync();
        var fields = await auctioneer.Page.Locator(".invitation input").AllAsync();
        return await Task.WhenAll(fields.Select(field => field.InputValueAsync()));
    }

    /// <summary>Gives the text of the file.</summary>
    public async Task<string> DownloadLinksAsync()
    {
        var button = auctioneer.Button("Download all links");
        var download = await auctioneer.Page.RunAndWaitForDownloadAsync(() => button.ClickAsync());
        return await File.ReadAllTextAsync(await download.PathAsync());
    }
}

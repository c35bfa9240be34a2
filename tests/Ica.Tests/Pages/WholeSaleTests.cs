using Ica.Files;
using Ica.Portal.SigningIn;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace Ica.Tests.Pages;

/// <summary>
/// Sales that are created and played through the pages alone, by an auctioneer, a bidder at the keyboard and a bidder
/// on a phone. Every name and label holds markup.
/// </summary>
public class WholeSaleTests(Chromium chromium) : PageTest(chromium)
{
    private const string GoodsToSell = """
        name, units, reserve price, zone
        <u>Skarv</u> Bank, 2, 2, <u>North</u>
        Lille Rev &amp; Co, 1, 2, <u>North</u>
        Måkeøy</label>, 1, 2, </script><u>South
        """;

    private const string GoodsToBuy = """
        name, units, ceiling price, corridor
        <u>Oslo</u> lane, 2, 12, <u>East</u>
        Bergen &amp; back, 1, 12, <u>East</u>
        Tromsø</label>, 1, 12, </script><u>North
        """;

    private static readonly string[] Names = ["<u>Boreal</u> & Sons", "\"><u>Dune's"];

    /// <summary>A word of each name that no escaping changes.</summary>
    private static readonly string[] Telltales = ["Boreal", "Dune"];

    [SkippableFact]
    public Task A_sale_by_offers() => PlayAsync(GoodsToSell, "rounds: 3\nqueries: 6", "Offers", "Sign receipts");

    [SkippableFact]
    public Task A_sale_by_value_queries() =>
        PlayAsync(GoodsToSell, "queries: 5\ninitial_queries: 3", "Value questions");

    [SkippableFact]
    public Task A_clock_auction() =>
        PlayAsync(GoodsToSell, "queries: 2\nprice_increment: 100%", "Clock auction", "Core prices");

    [SkippableFact]
    public Task A_purchase() => PlayAsync(GoodsToBuy, "rounds: 3\nqueries: 6", "Buy");

    private async Task PlayAsync(string goods, string settings, params string[] choices)
    {
        var auctioneer = await AuctioneerAsync();
        var typed = new TypedSale("<u>Spring</u> sale", goods, Names)
        {
            Choices = choices,
            Settings = $"{settings}\nseed: {LiveSale.Seed}",
        };
        var sale = await new NewSaleForm(auctioneer).CreateAsync(typed);
        var atKeyboard = await JoinAsync(sale, bidder: 0, Visitor.DesktopWidth, byKeyboard: true);
        var onPhone = await JoinAsync(sale, bidder: 1, Visitor.PhoneWidth, byKeyboard: false);

        // One bidder has confirmed when the server stops, and the other has only typed.
        await Task.WhenAll(atKeyboard.PlayRoundAsync(), onPhone.AnswerAsync());
        await Server.RestartAsync(whileDown: () => auctioneer.SeesAsync("The server does not answer"));
        await onPhone.ConfirmAsync();
        await Task.WhenAll(atKeyboard.PlayToResultAsync(), onPhone.PlayToResultAsync());

        var shownAwards = await ShownAwardsAsync(auctioneer);
        var record = await AuditedRecordAsync(auctioneer);
        AssertIsOutcomeOf(record, shownAwards);
        await AssertShowsResultAsync(record, bidder: 0, atKeyboard);
        await AssertShowsResultAsync(record, bidder: 1, onPhone);
        await Task.WhenAll(atKeyboard.ReadAllOwnPagesAsync(), onPhone.ReadAllOwnPagesAsync());
    }

    private async Task<TruthfulBidder> JoinAsync(StartedSale sale, int bidder, int width, bool byKeyboard)
    {
        var visitor = await BidderAsync(Invitation.TokenIn(sale.Links[bidder]), width);
        await Expect(visitor.Page.GetByRole(AriaRole.Banner)).ToContainTextAsync(Names[bidder]);
        await visitor.SeesAsync("<u>Spring</u> sale");

        var rival = Telltales[1 - bidder];
        return new TruthfulBidder(visitor, byKeyboard, rival, bundle => LiveSale.TrueValue(bidder, bundle));
    }

    /// <summary>The page has been open since before the restart, and must have followed the sale by itself.</summary>
    private static async Task<string[][]> ShownAwardsAsync(Visitor auctioneer)
    {
        await auctioneer.SeesAsync("Who wins what");
        await Expect(auctioneer.Page.Locator(TruthfulBidder.UsersMarkup)).ToHaveCountAsync(0);
        return await RowsAsync(auctioneer.Page.Locator("#outcome"));
    }

    private static async Task<V1.AuctionExport> AuditedRecordAsync(Visitor auctioneer)
    {
        await auctioneer.Page.GetByRole(AriaRole.Link, new() { Name = "Downloads", Exact = true }).ClickAsync();
        var link = auctioneer.Link("history.json");
        var download = await auctioneer.Page.RunAndWaitForDownloadAsync(() => link.ClickAsync());

        using var scratch = new Scratch();
        var path = scratch[download.SuggestedFilename];
        await download.SaveAsAsync(path);

        var audit = await Command.RunAsync("auction audit", path);
        Assert.Contains("follow from the reports", audit.Succeeded().Output);
        return JsonFile.Read<V1.AuctionExport>(path);
    }

    private static void AssertIsOutcomeOf(V1.AuctionExport record, string[][] shownAwards)
    {
        var awards = AwardsIn(record);
        Assert.Contains(awards, award => !award.Bundle.IsEmpty);
        Assert.Equal(Names.Zip(awards, RowOf), shownAwards);

        string[] RowOf(string name, Award award) =>
            [name, BundleText.Display(award.Bundle, GoodsIn(record)), $"{award.Value:N2}", $"{award.Payment:N2}"];
    }

    private static async Task AssertShowsResultAsync(V1.AuctionExport record, int bidder, TruthfulBidder player)
    {
        var award = AwardsIn(record)[bidder];
        var result = player.Page.Locator(".card.next");
        Assert.Equal(LiveSale.TrueValue(bidder, award.Bundle), award.Value);
        if (award.Bundle.IsEmpty)
        {
            await Expect(result).ToContainTextAsync("You won nothing");
            return;
        }

        var lots = award.Bundle.Lots.Select(lot => new[] { GoodsIn(record).Goods[lot.Good].Name, $"{lot.Count}" });
        Assert.Equal(lots, await RowsAsync(result));

        var figures = await result.Locator("dd").AllInnerTextsAsync();
        Assert.Equal([$"{award.Payment:N2}", $"{award.Value:N2}"], figures.Take(2));
    }

    private static Catalogue GoodsIn(V1.AuctionExport record) => record.Events[0].Created.Spec.Catalogue.ToCore();

    private static Award[] AwardsIn(V1.AuctionExport record) =>
        [.. record.Events[^1].Finished.Outcome.Awards.Select(award => award.ToCore())];

    private static Task<string[][]> RowsAsync(ILocator part) =>
        part.Locator("tbody tr")
            .EvaluateAllAsync<string[][]>("rows => rows.map(row => [...row.cells].map(cell => cell.innerText))");
}

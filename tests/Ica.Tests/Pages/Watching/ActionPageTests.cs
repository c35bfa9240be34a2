using ClosedXML.Excel;
using Microsoft.Playwright;

namespace Ica.Tests.Pages.Watching;

public class ActionPageTests(Chromium chromium) : WatchingTest(chromium)
{
    private const string Markup = "<b>Ann</b> & Co";

    [SkippableFact]
    public async Task The_auctioneer_steers_a_sale_from_its_first_round_to_its_deletion()
    {
        var spec = LiveSale.Spec(V1.Mechanism.Mlca);
        spec.Queries = spec.InitialQueries = 1;
        spec.RequiresApproval = true;
        spec.Bidders[0].Name = Markup;
        spec.Bidders[1].Deposit = 1000;
        var sale = await CreateSaleAsync(spec);
        var auctioneer = await WatchAsync(sale.Id);
        await auctioneer.SeesAsync("Round 1 is open");

        await PauseExtendAndResumeAsync(auctioneer);
        await AnnounceAsync(auctioneer, sale);
        await sale.AnswerRoundAsync(bidder: 0, round: 1, _ => 9000);
        await HasStatusAsync(auctioneer, Markup, "Confirmed");
        await SubmitForBidderAsync(auctioneer);
        await StrikeBidderAsync(auctioneer);
        await StrikeWinningBidAndApproveAsync(auctioneer, sale);

        var events = await Server.EventsAsync(sale.Id);
        Assert.Equal([0, 77.5, 0], events[^1].Finished.Outcome.Awards.Select(award => award.Value));
        Assert.Single(events, entry => entry.RoundExtended is not null);
        await auctioneer.Link("All events").ClickAsync();
        await auctioneer.SeesAsync("Paused: a storm");
        await auctioneer.SeesAsync("by auctioneer key");
        await auctioneer.InspectAsync("watch-log");

        await OpenTabAsync(auctioneer, "Overview");
        await auctioneer.Link("Delete the sale").ClickAsync();
        await ActAsync(auctioneer, "delete", "Delete the sale", "kept long enough");
        await auctioneer.Page.WaitForURLAsync("**/auctions");
        await auctioneer.Page.GotoAsync($"/auctions/{sale.Id}");
        await auctioneer.SeesAsync("kept long enough");
    }

    [SkippableFact]
    public async Task A_long_settlement_is_followed_and_accepted()
    {
        var id = await DenseSale.Endless.SellAsync(Server.Client, Server.Address, V1.PaymentRule.Vcg);
        var auctioneer = await WatchAsync(id);
        await Assertions.Expect(auctioneer.Link("Accept the best allocation found")).ToBeVisibleAsync();
        await auctioneer.InspectAsync("watch-settling");

        await auctioneer.Link("Accept the best allocation found").ClickAsync();
        await auctioneer.Field("Time for the last search").SelectOptionAsync("1");
        await ActAsync(auctioneer, "accept", "Accept the best allocation found", "due today");
        await auctioneer.SeesAsync("The best allocation found was accepted");

        await auctioneer.Link("rival-0").ClickAsync();
        await auctioneer.Link("Next").ClickAsync();
        await auctioneer.SeesAsync("101 to 200 of 300");
    }

    [SkippableFact]
    public async Task An_observer_sees_the_bids_and_the_cancellation_but_no_action()
    {
        var sale = await CreateSaleAsync(LiveSale.Spec(V1.Mechanism.Mlca));
        await sale.AnswerRoundAsync(bidder: 0, round: 1, _ => 4321);
        var observer = await WatchAsync(sale.Id, ObserverKey);
        var actions = observer.Page.Locator("main :is(.button, button, a[href*=strike])");
        Assert.Equal(0, await actions.CountAsync());
        await observer.Link("rival-0").ClickAsync();
        await observer.SeesAsync("4,321.00");
        Assert.Equal(0, await actions.CountAsync());
        Assert.Equal(403, (await observer.Page.GotoAsync($"/auctions/{sale.Id}/cancel")).Status);
        await observer.Page.GotoAsync($"/auctions/{sale.Id}");

        var auctioneer = await WatchAsync(sale.Id);
        await auctioneer.Link("Cancel the sale").ClickAsync();
        await ActAsync(auctioneer, "cancel", "Cancel the sale", "a court order");

        await observer.SeesAsync("The reason: a court order");
        await observer.InspectAsync("watch-cancelled");
        await auctioneer.Page.GotoAsync($"/auctions/{sale.Id}/pause");
        await auctioneer.SeesAsync("The sale was cancelled.");
        await auctioneer.InspectAsync("watch-not-possible");
    }

    private static async Task PauseExtendAndResumeAsync(Visitor auctioneer)
    {
        await auctioneer.Link("Pause").ClickAsync();
        await ActAsync(auctioneer, "pause", "Pause", "a storm");
        await auctioneer.SeesAsync("Round 1 is paused");
        await auctioneer.Link("Resume").ClickAsync();
        await ActAsync(auctioneer, "resume", "Resume", "");

        await auctioneer.Link("Extend the round").ClickAsync();
        await auctioneer.Field("How much later").FillAsync("30");
        await auctioneer.Button("Extend the round").ClickAsync();
        await auctioneer.SeesAsync("with its unit");
        await auctioneer.Field("How much later").FillAsync("2 days");
        await SendInTheBackgroundAsync(auctioneer);
        await ActAsync(auctioneer, "extend", "Extend the round", "");
        await auctioneer.SeesAsync("It closes in 2 d 23 h");
    }

    /// <summary>As the first click of a double click does.</summary>
    private static async Task SendInTheBackgroundAsync(Visitor visitor)
    {
        const string Send = "form => fetch(form.action, { method: 'POST', body: new FormData(form) }).then(r => r.url)";
        Assert.Contains("done=", await visitor.Page.Locator("main form").EvaluateAsync<string>(Send));
    }

    private static async Task AnnounceAsync(Visitor auctioneer, LiveSale sale)
    {
        await auctioneer.Link("Announce").ClickAsync();
        await auctioneer.Field("Recipient").SelectOptionAsync(Markup);
        await auctioneer.Field("Text").FillAsync("Call us.\nToday.");
        await auctioneer.InspectAsync("watch-announce");
        await auctioneer.Button("Announce").ClickAsync();

        var view = await sale.ViewAsync(bidder: 0, view => view.Notices.Count > 0);
        Assert.Equal("Call us.\nToday.", view.Notices[0].PrivateAnnouncement);
    }

    private static async Task SubmitForBidderAsync(Visitor auctioneer)
    {
        using var folder = new Scratch();
        await auctioneer.Link("rival-1").ClickAsync();
        await auctioneer.SeesAsync("no bid that stands");
        await auctioneer.InspectAsync("watch-no-bids");
        await auctioneer.Link("Submit on its behalf").ClickAsync();
        var sheet = await DownloadAsync(auctioneer, "Download the sheet", folder);
        await UploadAsync(auctioneer, folder.Write("other.csv", "bidder,bundle,value\nrival-2,lot 1,5\n"));
        await auctioneer.SeesAsync("this sheet is for");
        await auctioneer.InspectAsync("watch-upload");

        await UploadAsync(auctioneer, Filled(sheet, 7750));
        await auctioneer.Field("Reason").FillAsync("by fax");
        await auctioneer.Button("Submit on its behalf").ClickAsync();
        await auctioneer.SeesAsync("Nothing was sent, because of the row for lot");
        await auctioneer.InspectAsync("watch-submit-refused");

        await auctioneer.Link("Go back").ClickAsync();
        await auctioneer.Link("Submit on its behalf").ClickAsync();
        await UploadAsync(auctioneer, Filled(sheet, 77.5));
        await auctioneer.SeesAsync("77.50");
        await auctioneer.Field("Also confirm").CheckAsync();
        await ActAsync(auctioneer, "submit", "Submit on its behalf", "by fax");
        await auctioneer.SeesAsync("Its receipt is");
        await auctioneer.InspectAsync("watch-bids");
    }

    private static string Filled(string path, double value)
    {
        using var workbook = new XLWorkbook(path);
        workbook.Worksheet(1).Cell("E2").Value = value;
        workbook.Save();
        return path;
    }

    private static async Task UploadAsync(Visitor auctioneer, string path)
    {
        await auctioneer.Field("Filled sheet").SetInputFilesAsync(path);
        await auctioneer.Button("See what was understood").ClickAsync();
    }

    private static async Task StrikeBidderAsync(Visitor auctioneer)
    {
        await OpenTabAsync(auctioneer, "Overview");
        await auctioneer.Link("rival-2").ClickAsync();
        await auctioneer.Link("Strike from the sale").ClickAsync();
        await ActAsync(auctioneer, "strike-bidder", "Strike from the sale", "no deposit");
        await auctioneer.SeesAsync("All its bids are struck");
        await OpenTabAsync(auctioneer, "Overview");
        await HasStatusAsync(auctioneer, "rival-2", "Struck");
    }

    private async Task StrikeWinningBidAndApproveAsync(Visitor auctioneer, LiveSale sale)
    {
        await auctioneer.SeesAsync("Proposed outcome");
        await auctioneer.InspectAsync("watch-proposed");
        var colleague = await WatchAsync(sale.Id);
        await colleague.Link("Approve the outcome").ClickAsync();
        await colleague.SeesAsync("9,000.00");

        await auctioneer.Link(Markup).ClickAsync();
        await auctioneer.Link("Strike the bid of 9,000.00").ClickAsync();
        await ActAsync(auctioneer, "strike-bid", "Strike the bid", "a zero too many");
        await auctioneer.SeesAsync("You struck the bid");
        await OpenTabAsync(auctioneer, "Overview");
        await Server.ProposalAsync(sale.Id);

        await colleague.Field("Reason").FillAsync("the board agrees");
        await colleague.Button("Approve the outcome").ClickAsync();
        await colleague.SeesAsync("The outcome has changed since you saw it");
        await ActAsync(colleague, "approve", "Approve the outcome", "the board agrees");
        await auctioneer.SeesAsync("The sale has finished");
    }
}

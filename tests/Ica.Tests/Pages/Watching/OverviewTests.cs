using System.IO.Compression;
using System.Text;
using System.Text.RegularExpressions;
using Ica.Portal.Watching;
using Ica.Reports;
using Ica.Reports.Auctions;
using Microsoft.Playwright;

namespace Ica.Tests.Pages.Watching;

public class OverviewTests(Chromium chromium) : WatchingTest(chromium)
{
    [SkippableTheory]
    [InlineData(V1.Direction.Sell, true)]
    [InlineData(V1.Direction.Buy, false)]
    public async Task A_sale_is_plotted_live_and_its_downloads_are_the_export(V1.Direction direction, bool isSigned)
    {
        var spec = direction == V1.Direction.Buy ? Purchase() : OfferSales.Spec(bidders: 3);
        spec.Signed = isSigned;
        var sale = await CreateSaleAsync(spec);
        var auctioneer = await WatchAsync(sale.Id);

        await Task.WhenAll(sale.Bidders.Select((_, bidder) => sale.PlayTruthfullyAsync(bidder)));

        await auctioneer.SeesAsync("The sale has finished");
        var outcome = (await Server.EventsAsync(sale.Id))[^1].Finished.Outcome;
        var welfare = Money.Format(Standings.Of(outcome, spec).Welfare);
        await Assertions.Expect(auctioneer.Page.Locator("#welfare-numbers tr").Last).ToContainTextAsync(welfare);
        await auctioneer.InspectAsync($"watch-finished-{direction}");
        await OpenTabAsync(auctioneer, "Rules");
        await auctioneer.InspectAsync($"watch-rules-{direction}");
        await OpenTabAsync(auctioneer, "Downloads");
        await auctioneer.InspectAsync($"watch-downloads-{direction}");
        await AssertDownloadsAreTheExportAsync(auctioneer, sale.Id, isSigned);
    }

    [SkippableFact]
    public async Task A_clock_auction_of_a_thousand_goods_is_summed_up_and_an_open_demand_can_be_struck()
    {
        var spec = LiveSale.Spec(V1.Mechanism.Cca, bidders: 2);
        spec.Catalogue = new() { Goods = { Enumerable.Range(1, 1000).Select(Site) } };
        spec.ExtensionRights = 2;
        var sale = await CreateSaleAsync(spec);
        var auctioneer = await WatchAsync(sale.Id);
        for (var round = 1; round <= 4; round++)
        {
            await DemandAsync(sale, bidder: 0, round, goods: 1000 - 100 * round);
            await DemandAsync(sale, bidder: 1, round, goods: 700 - 100 * round);
        }

        await DemandAsync(sale, bidder: 0, round: 5, goods: 7);

        await auctioneer.SeesAsync("Round 5 is open");
        var demand = auctioneer.Page.GetByRole(
            AriaRole.Img,
            new() { Name = "Excess: from 600 in round 1 to 300 in round 4" }
        );
        await Assertions.Expect(demand).ToBeVisibleAsync();
        await HasStatusAsync(auctioneer, "rival-0", "Confirmed");
        await auctioneer.InspectAsync("watch-thousand-goods");

        await auctioneer.Link("rival-0").ClickAsync();
        await auctioneer.Link("Strike the bid").First.ClickAsync();
        await auctioneer.Field("Reason").FillAsync("wrong sheet");
        await auctioneer.Button("Strike the bid").ClickAsync();
        await auctioneer.SeesAsync("You struck the bid");
        await auctioneer.SeesAsync("Not confirmed");
        await auctioneer.InspectAsync("watch-large-bids");

        static V1.Good Site(int number) =>
            new()
            {
                Name = $"site {number}",
                Units = 1,
                ReservePrice = 1000 * number,
            };
    }

    [Fact]
    public async Task Trends_that_are_read_in_steps_equal_those_of_the_whole_history()
    {
        var sale = await CreateSaleAsync(OfferSales.Spec(bidders: 2));
        await Task.WhenAll(sale.PlayTruthfullyAsync(0), sale.PlayTruthfullyAsync(1));
        var whole = new V1.AuctionExport { Events = { await Server.EventsAsync(sale.Id) } };
        var finished = await Server.Client.GetAuctionAsync(sale.Id, default);
        var history = new SaleHistory(Server.Client.Auctions, sale.Id);
        using var cache = new TrendCache();

        var trends = Trends.None;
        for (var seen = 1; seen <= finished.LastEvent; seen++)
            trends = await cache.OfAsync(new(finished) { LastEvent = seen, Round = seen }, history);

        Assert.NotEmpty(trends.Demand);
        Assert.Equivalent(DemandByRound.Of(whole.Events), trends.Demand, strict: true);
        Assert.Equal(Standings.ByRound(whole), trends.Standings);
    }

    /// <summary>One character for each byte. The server signs anew for each export, and ECDSA is randomised.</summary>
    private static string BytesBesideSignature(string path) =>
        Regex.Replace(Encoding.Latin1.GetString(File.ReadAllBytes(path)), "BEGIN SIGNATURE-----[^-]*", "");

    private static V1.AuctionSpec Purchase()
    {
        var spec = OfferSales.Spec(bidders: 3);
        spec.Direction = V1.Direction.Buy;
        foreach (var good in spec.Catalogue.Goods)
            (good.ReservePrice, good.CeilingPrice) = (0, 7);
        return spec;
    }

    private static async Task DemandAsync(LiveSale sale, int bidder, int round, int goods)
    {
        var open = await sale.RoundAsync(bidder, round);
        var demand = Bundle.Of(Enumerable.Range(0, goods)).ToMessage();
        var answer = new V1.Answer { QueryId = open.Queries[0].Id, Demand = demand };
        await sale.SubmitAsync(
            bidder,
            new()
            {
                Round = round,
                Answers = { answer },
                Confirm = true,
            }
        );
    }

    private async Task AssertDownloadsAreTheExportAsync(Visitor auctioneer, string id, bool isSigned)
    {
        using var exported = new Scratch();
        using var downloaded = new Scratch();
        var export = $"auction export {id} --server {Server.Address} --key {Key} --out";
        (await Command.RunAsync(export, exported.Path)).Succeeded();

        using var archive = ZipFile.OpenRead(await DownloadAsync(auctioneer, "Download everything", downloaded));
        string[] names = [.. Directory.GetFiles(exported.Path).Select(Path.GetFileName).Order()];
        Assert.Equal(names, archive.Entries.Select(entry => entry.Name).Order());
        foreach (var name in names)
        {
            var path = await DownloadAsync(auctioneer, name, downloaded);
            Assert.Equal(BytesBesideSignature(exported[name]), BytesBesideSignature(path));
        }

        var audit = await Command.RunAsync("auction audit", downloaded[ExportFiles.HistoryName]);
        Assert.Contains(isSigned ? "The final record is signed" : "The record is not signed", audit.Succeeded().Output);
    }
}

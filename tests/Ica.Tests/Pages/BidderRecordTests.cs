using ClosedXML.Excel;
using Google.Protobuf.WellKnownTypes;
using Ica.Reports;

namespace Ica.Tests.Pages;

/// <summary>A bidder's pages around the round form: overview, sheet, receipts, history and result.</summary>
public sealed class BidderRecordTests(Chromium chromium) : PageTest(chromium), IDisposable
{
    private const string Markup = "<b>Lot 3</b> is leased.";

    private readonly Scratch scratch = new();

    private V1.AuctionService.AuctionServiceClient Auctions => Server.Client.Auctions;

    public void Dispose() => scratch.Dispose();

    [SkippableFact]
    public async Task A_bidder_bids_by_sheet_and_keeps_files_that_pass_the_audit()
    {
        var spec = LiveSale.Spec(V1.Mechanism.Mlca, bidders: 2);
        spec.Signed = true;
        spec.RequiresApproval = true;
        spec.PaymentRule = V1.PaymentRule.VcgNearest;
        spec.Bidders[0].Deposit = 5000;
        spec.Limits.Add(new V1.AllocationLimit { MaxUnits = 6 });
        var sale = await CreateSaleAsync(spec);
        var bidder = await BidderAsync(sale.Tokens[0]);
        await bidder.SeesAsync("Round 1 is open");
        await Auctions.AnnounceAsync(new() { AuctionId = sale.Id, Text = Markup });
        await bidder.SeesAsync(Markup);
        await bidder.InspectAsync("overview-open");

        await bidder.Link("Use a spreadsheet").ClickAsync();
        var sheet = await DownloadAsync(bidder, "Download the sheet");
        await UploadAsync(bidder, Filled(sheet, "1,234"));
        await bidder.SeesAsync("row 2: value");
        await bidder.SeesAsync("choose the decimal mark");
        await bidder.InspectAsync("sheet-refused");

        await bidder.Field("Decimal mark").SelectOptionAsync("Point");
        await UploadAsync(bidder, Filled(sheet, "1,234"));
        await bidder.SeesAsync("ignored the column");
        await bidder.InspectAsync("sheet-review");
        await bidder.Button("Confirm").ClickAsync();
        await bidder.SeesAsync("Round 1 is confirmed");
        await bidder.SeesAsync("1,234.00");
        await bidder.InspectAsync("receipt");
        var receipt = await DownloadAsync(bidder, "Download the signed receipt");

        await Task.WhenAll(ConfirmEachRoundAsync(sale, bidder: 0), ConfirmEachRoundAsync(sale, bidder: 1));
        await bidder.SeesAsync("Bidding is over");
        var proposal = await Server.ProposalAsync(sale.Id);
        await Auctions.ApproveOutcomeAsync(
            new()
            {
                AuctionId = sale.Id,
                ProposalId = proposal.Id,
                Reason = "Checked",
            }
        );
        await bidder.Link("See your result").ClickAsync();
        await bidder.SeesAsync($"You pay {Money.Format(proposal.Outcome.Awards[0].Payment)}");
        await bidder.InspectAsync("result-winner");
        await AssertAuditFindsAsync(sale, receipt, await DownloadAsync(bidder, "Download the signed final record"));

        await bidder.Link("See all your bids").ClickAsync();
        await bidder.SeesAsync("1,234.00");
        await bidder.InspectAsync("history");

        var loser = await BidderAsync(sale.Tokens[1]);
        await loser.Link("See your result").ClickAsync();
        await loser.SeesAsync("You won nothing");
        await loser.InspectAsync("result-loser");
    }

    [SkippableFact]
    public async Task The_overview_follows_a_clock_auction_and_the_history_gives_a_plain_receipt()
    {
        var spec = LiveSale.Spec(V1.Mechanism.Cca, bidders: 2);
        spec.DiscloseAggregateDemand = true;
        spec.ActivityRule = V1.ActivityRule.EligibilityPoints;
        var sale = await CreateSaleAsync(spec);
        var bidder = await BidderAsync(sale.Tokens[0]);
        await sale.AnswerRoundAsync(bidder: 0, round: 1);
        await bidder.SeesAsync("Round 1 is confirmed");
        await sale.AnswerRoundAsync(bidder: 1, round: 1);
        await bidder.SeesAsync("Total demand in round 1");

        var nothing = new V1.Answer { QueryId = 2, Demand = new() };
        await sale.RoundAsync(bidder: 0, number: 2);
        await sale.SubmitAsync(bidder: 0, new() { Round = 2, Answers = { nothing } });
        await bidder.SeesAsync("Round 2 awaits your confirmation");
        await Auctions.PauseAuctionAsync(new() { AuctionId = sale.Id });
        await bidder.SeesAsync("The clock is stopped");
        await bidder.InspectAsync("overview-paused");

        await bidder.Link("History").ClickAsync();
        await bidder.Link("Round 1").ClickAsync();
        await bidder.SeesAsync("You have not confirmed round 2");
        await bidder.Page.Locator("summary").First.ClickAsync();
        await bidder.InspectAsync("history-round");
        await bidder.Link("See the receipt").ClickAsync();
        await AssertAuditFindsAsync(sale, await DownloadAsync(bidder, "Download the receipt"));

        await bidder.Link("Overview").ClickAsync();
        await Auctions.StrikeBidderAsync(
            new()
            {
                AuctionId = sale.Id,
                Bidder = "rival-0",
                Reason = "No deposit",
            }
        );
        await bidder.SeesAsync("You are out of this sale");
        await bidder.InspectAsync("overview-struck");
    }

    [SkippableFact]
    public async Task A_supplier_searches_a_thousand_goods_before_a_purchase_that_is_cancelled()
    {
        var spec = new V1.AuctionSpec
        {
            Name = "Freight lanes",
            Direction = V1.Direction.Buy,
            Catalogue = new() { Goods = { Enumerable.Range(1, 1000).Select(Lane) } },
            Bidders =
            {
                new V1.Bidder { Name = "Carrier 1" },
                new V1.Bidder { Name = "Carrier 2" },
            },
            Schedule = new() { TimeZone = "Europe/Zurich", Start = $"{DateTime.UtcNow.AddDays(7):yyyy-MM-dd} 9:00" },
        };
        var sale = await CreateSaleAsync(spec);
        var supplier = await BidderAsync(sale.Tokens[0]);
        await supplier.SeesAsync("The sale has not started");
        await supplier.InspectAsync("overview-not-started");

        await supplier.Link("all 1,000 goods").ClickAsync();
        await supplier.Field("Name or label").FillAsync("NORTH");
        await supplier.Button("Search").ClickAsync();
        await supplier.SeesAsync("1 to 100 of 500");
        await supplier.Link("Next").ClickAsync();
        await supplier.SeesAsync("101 to 200 of 500");
        await supplier.InspectAsync("goods");

        await supplier.Link("History").ClickAsync();
        await supplier.SeesAsync("No round has opened");
        await supplier.InspectAsync("history-empty");
        await Auctions.CancelAuctionAsync(new() { AuctionId = sale.Id });
        await supplier.Link("Result").ClickAsync();
        await supplier.SeesAsync("The sale was cancelled");
        await supplier.InspectAsync("result-cancelled");

        static V1.Good Lane(int number) =>
            new()
            {
                Name = $"Lane {number}",
                CeilingPrice = 100 + number,
                Labels = { ["region"] = number % 2 == 0 ? "North" : "South" },
            };
    }

    [SkippableFact]
    public async Task After_a_deadline_one_bidder_has_extra_time_and_the_other_has_none()
    {
        var spec = LiveSale.Spec(V1.Mechanism.Offers, bidders: 2);
        spec.ClearInitialQueries();
        spec.ClearQueries();
        spec.Learner = V1.Learner.Unspecified;
        spec.RoundLength = Duration.FromTimeSpan(TimeSpan.FromSeconds(1));
        spec.Bidders[0].ExtensionRights = 1;
        var sale = await CreateSaleAsync(spec);

        var late = await BidderAsync(sale.Tokens[0]);
        await late.SeesAsync("Your extra time ends");
        await late.InspectAsync("overview-extra-time");

        var other = await BidderAsync(sale.Tokens[1]);
        await other.SeesAsync("Your time for round 1 is over");
        await other.Page.GotoAsync($"{other.Page.Url}/sheet");
        await other.SeesAsync("No round takes bids from you");
        await other.InspectAsync("sheet-closed");
        await other.Link("History").ClickAsync();
        await other.Link("Round 1").ClickAsync();
        await other.SeesAsync("Prices of offer 1");
    }

    private static async Task ConfirmEachRoundAsync(LiveSale sale, int bidder)
    {
        while (await sale.ViewAsync(bidder, IsTurnOrEnd) is { OpenRound: { } open })
            await sale.ConfirmAsync(bidder, open.Round);

        static bool IsTurnOrEnd(V1.BidderView view) => view.RoundsOver || view.OpenRound is { Confirmed: false };
    }

    /// <summary>Types an amount into the first row, and a remark beside the table.</summary>
    private static string Filled(string path, string amount)
    {
        using var workbook = new XLWorkbook(path);
        var sheet = workbook.Worksheet(1);
        sheet.Cell("E2").Value = amount;
        sheet.Cell("F1").Value = "Approved by";
        sheet.Cell("F2").Value = "the board";
        workbook.Save();
        return path;
    }

    private static async Task UploadAsync(Visitor bidder, string path)
    {
        await bidder.Field("Your filled sheet").SetInputFilesAsync(path);
        await bidder.Button("Upload and check").ClickAsync();
    }

    private async Task<string> DownloadAsync(Visitor bidder, string link)
    {
        var download = await bidder.Page.RunAndWaitForDownloadAsync(() => bidder.Link(link).ClickAsync());
        var path = scratch[download.SuggestedFilename];
        await download.SaveAsAsync(path);
        return path;
    }

    private async Task AssertAuditFindsAsync(LiveSale sale, params string[] files)
    {
        var export = $"auction export {sale.Id} --server {Server.Address} --key {Key} --out";
        (await Command.RunAsync(export, scratch["sale"])).Succeeded();

        var receipts = files.SelectMany(file => new[] { "--receipt", file });
        var audit = await Command.RunAsync("auction audit", [scratch["sale/history.json"], .. receipts]);
        Assert.Matches(@"The receipt is event \d+: rival-0 sent 1 answer", audit.Succeeded().Output);
    }
}

using ClosedXML.Excel;
using Ica.Hosting;
using Ica.Portal.Creating;
using Ica.Portal.Pages.Auctions;
using Ica.Portal.SigningIn;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace Ica.Tests.Pages;

public class CreatingTests(Chromium chromium) : PageTest(chromium)
{
    private const string ObserverKey = "the-observers-own-key";

    /// <summary>Two bidders can take only two of the workbook's three units. The seed fixes their interest.</summary>
    private const string Limit = "rounds: 3\nseed: 1\nlimits: [{max_units: 1}]";

    [SkippableFact]
    public async Task An_uploaded_table_survives_refusals_and_a_rehearsal_and_starts_one_sale()
    {
        var auctioneer = await AuctioneerAsync();
        var form = new NewSaleForm(auctioneer);
        await auctioneer.InspectAsync("sales-empty");
        await auctioneer.Link("Create a sale").ClickAsync();
        await auctioneer.InspectAsync("new-sale");

        await form.FillAsync(new("Wind <b>sites</b>", "", "Boreal Wind", "=Dune") { Settings = Limit });
        await auctioneer.Field("Upload a table").SetInputFilesAsync(Workbook());
        await auctioneer.Button("Check the sale").ClickAsync();
        await auctioneer.SeesAsync("write name=TITLE in the columns");
        await auctioneer.InspectAsync("new-sale-refused");

        await auctioneer.Field("Columns").FillAsync("name=Where");
        await auctioneer.Page.GotoAsync("/auctions/new");
        await auctioneer.SeesAsync("Use the file sites.xlsx");
        await form.CheckAsync();
        await auctioneer.Page.GoBackAsync();
        await Expect(auctioneer.Field("Columns")).ToHaveValueAsync("name=Where");
        await form.CheckAsync();
        await auctioneer.Button("Change something").ClickAsync();
        await Expect(form.Settings).ToHaveValueAsync(Limit);
        await form.CheckAsync();
        await auctioneer.SeesAsync("1,500,000.00");
        await auctioneer.InspectAsync("new-sale-check");

        await auctioneer.Button("Rehearse the sale").ClickAsync();
        await auctioneer.SeesAsync("not known for a sale with limits");
        await auctioneer.SeesAsync("Units not awarded 1");
        await auctioneer.InspectAsync("new-sale-rehearsed");

        var sale = await form.StartAsync();
        await auctioneer.InspectAsync("new-sale-links");
        var saved = await form.DownloadLinksAsync();
        Assert.Equal($"bidder,link\nBoreal Wind,{sale.Links[0]}\n'=Dune,{sale.Links[1]}\n", saved.Replace("\r", ""));

        await auctioneer.Page.ReloadAsync();
        await auctioneer.SeesAsync("nothing was done again");
        await auctioneer.InspectAsync("invitations-repeated");
        var bidder = await BidderAsync(Invitation.TokenIn(sale.Links[1]));
        await bidder.SeesAsync("Wind <b>sites</b>");

        await auctioneer.Page.GotoAsync("/auctions");
        var names = auctioneer.Page.Locator(".sales a");
        await Expect(names).ToHaveTextAsync(["Wind <b>sites</b>", "Rehearsal: Wind <b>sites</b>"]);
        await auctioneer.InspectAsync("sales");
        await names.Last.ClickAsync();
        await auctioneer.SeesAsync("binds nobody");
        await auctioneer.InspectAsync("rehearsal");
    }

    [SkippableFact]
    public async Task A_link_is_replaced_once_and_only_after_a_confirmation()
    {
        var auctioneer = await AuctioneerAsync();
        var form = new NewSaleForm(auctioneer);
        var purchase = new TypedSale("Lanes", Examples.GoodsToBuy, "Fjord & Co", "Polar") { Choices = ["Buy"] };
        var sale = await form.CreateAsync(purchase);

        await auctioneer.Page.GotoAsync($"{sale.Path}/invitations");
        await auctioneer.Link("New link for Fjord & Co").ClickAsync();
        await auctioneer.InspectAsync("invitations-confirm");
        Assert.True(await AdmitsAsync(sale.Links[0]));

        await auctioneer.Button("Replace").ClickAsync();
        var link = Assert.Single(await form.LinksAsync());
        await auctioneer.Page.Context.GrantPermissionsAsync(["clipboard-read", "clipboard-write"]);
        await auctioneer.Button("Copy the link of Fjord & Co").ClickAsync();
        await auctioneer.SeesAsync("is copied");
        Assert.Equal(link, await auctioneer.Page.EvaluateAsync<string>("navigator.clipboard.readText()"));

        await auctioneer.Page.ReloadAsync();
        await auctioneer.SeesAsync("nothing was done again");
        Assert.False(await AdmitsAsync(sale.Links[0]));
        Assert.True(await AdmitsAsync(link));
        Assert.True(await AdmitsAsync(sale.Links[1]));

        await auctioneer.Link("New links for all").ClickAsync();
        await auctioneer.Button("Replace").ClickAsync();
        Assert.Equal(2, (await form.LinksAsync()).Length);
        Assert.False(await AdmitsAsync(sale.Links[1]));
    }

    [SkippableFact]
    public async Task The_example_can_be_rehearsed_as_a_purchase_and_older_sales_are_on_a_further_page()
    {
        var auctioneer = await AuctioneerAsync();
        var form = new NewSaleForm(auctioneer);
        await form.FillAsync(new("Lanes", "", "Fjord", "Polar") { Choices = ["Buy", "Clock auction"] });
        await auctioneer.Button("Start from an example").ClickAsync();
        await auctioneer.Page.ReloadAsync();
        await auctioneer.Button("Check the sale").ClickAsync();
        await auctioneer.SeesAsync("only “Offers” can be used to buy");

        await auctioneer.Field("Offers").CheckAsync();
        await form.CheckAsync();
        await auctioneer.Button("Rehearse the sale").ClickAsync();
        await auctioneer.SeesAsync("Savings reached");

        for (var count = 0; count < ListPage.PageSize; count++)
            await CreateSaleAsync(LiveSale.Spec(V1.Mechanism.Cca, bidders: 1));
        await auctioneer.Page.GotoAsync("/auctions");
        await auctioneer.Link("Older sales").ClickAsync();
        await Expect(auctioneer.Page.Locator(".sales a")).ToHaveTextAsync(["Rehearsal: Lanes"]);

        await auctioneer.Link("New sale").ClickAsync();
        await auctioneer.Button("Start over").ClickAsync();
        await Expect(form.Goods).ToBeEmptyAsync();

        var observer = await AuctioneerAsync(ObserverKey);
        await Expect(observer.Link("Create a sale")).ToHaveCountAsync(0);
        await observer.Page.GotoAsync("/auctions/new");
        await observer.SeesAsync("Only an auctioneer can create a sale");
        await observer.InspectAsync("new-sale-observer");
    }

    private protected override Settings Configure(Settings settings) =>
        base.Configure(settings) with
        {
            ObserverKey = ObserverKey,
        };

    private static FilePayload Workbook()
    {
        using var workbook = new XLWorkbook();
        object[][] rows =
        [
            ["Where", "Units", "Reserve price", "Zone"],
            ["Skarv Bank", 2, 1_000_000, "North"],
            ["Måkeøy", 1, 1_500_000, "South"],
        ];
        workbook.AddWorksheet().FirstCell().InsertData(rows);

        using var content = new MemoryStream();
        workbook.SaveAs(content);
        return new()
        {
            Name = "sites.xlsx",
            MimeType = "application/octet-stream",
            Buffer = content.ToArray(),
        };
    }

    private async Task<bool> AdmitsAsync(string link)
    {
        using var http = new HttpClient();
        http.DefaultRequestHeaders.Authorization = new("Bearer", Invitation.TokenIn(link));
        using var response = await http.GetAsync(new Uri($"{Site}/v1/bidder/view"));
        return response.IsSuccessStatusCode;
    }
}

using System.Text.RegularExpressions;
using Ica.Cli.Demo;
using static Microsoft.Playwright.Assertions;

namespace Ica.Tests.Pages;

public class DemoTests(Chromium chromium) : IClassFixture<Chromium>
{
    /// <summary>The visitor has the North and Tern Sands (108), and rivals the West (70) and Amber Reef (25).</summary>
    private const int BestWelfare = 203;

    [SkippableFact]
    public async Task A_visitor_plays_the_demo_with_its_helper_and_sees_the_outcome_beside_the_optimum()
    {
        var browser = await chromium.BrowserAsync();
        using var folder = new Scratch();
        var environment = new Dictionary<string, string> { ["TMPDIR"] = folder.Path };
        using var demo = new Child("dotnet", [Child.Built("ica"), "demo", "--no-browser"], environment, folder.Path);
        var link = await LinkOfAsync(demo);
        await using var visitor = await Visitor.OpenAsync(browser, link);

        await visitor.Page.GotoAsync(link);
        await visitor.InspectAsync("demo-welcome");
        await visitor.Button("Start the sale").ClickAsync();
        await visitor.SeesAsync("Round 1 is open");
        await visitor.InspectAsync("demo-overview");
        await PlayFirstRoundWithHelperAsync(visitor);
        await PlayOtherRoundsAsync(visitor);
        await visitor.InspectAsync("demo-over");

        await visitor.Link("Compare with the optimum").ClickAsync();
        await visitor.SeesAsync($"the most that was possible is {BestWelfare} million");
        await visitor.SeesAsync("You won Skarv Bank, Lille Rev, Tern Sands");
        var figures = await visitor.Page.Locator(".facts dd").AllInnerTextsAsync();
        Assert.Equal(["108", figures[1], $"{108 - int.Parse(figures[1])}", "100%"], figures);
        await visitor.InspectAsync("demo-comparison");

        await visitor.Button("Play again").ClickAsync();
        await visitor.SeesAsync("Round 1 is open");

        await demo.SignalAsync("TERM");
        await demo.SucceedsAsync();
        Assert.Empty(Directory.GetDirectories(folder.Path));
    }

    [Fact]
    public void The_sale_holds_no_values_of_the_visitor()
    {
        var spec = Game.Spec();

        Assert.Null(spec.Bidders[0].Simulated);
        Assert.Equal(Game.Rivals.Select(rival => rival.Name), spec.Simulation.Bidders.Select(bidder => bidder.Name));
    }

    [Fact]
    public async Task An_ordinary_server_has_no_demo()
    {
        await using var server = await TestServer.StartAsync(settings => settings with { HttpPort = Child.FreePort() });
        using var client = new HttpClient { BaseAddress = new Uri(server.Host.PagesAddress) };

        using var page = await client.GetAsync("/demo");
        using var script = await client.GetAsync("/assets/demo-helper.js");

        Assert.All([page, script], response => Assert.Equal(System.Net.HttpStatusCode.NotFound, response.StatusCode));
    }

    private static async Task<string> LinkOfAsync(Child demo)
    {
        await Verify.EventuallyAsync(() => Task.FromResult(demo.Log.Contains("/demo", StringComparison.Ordinal)));
        return Regex.Match(demo.Log, @"http://\S+/demo").Value;
    }

    private static async Task PlayFirstRoundWithHelperAsync(Visitor visitor)
    {
        const string Offer = "Offer 1";
        var form = new RoundPage(visitor);
        await form.OpenAsync();
        await form.SeesAsync(Offer, "Pick sites");

        await form.PickAsync(Offer, "Skarv Bank");
        await form.PickAsync(Offer, "Tern Sands");
        await form.SeesAsync(Offer, "Worth 34 + 30 = 64 to you. That is 44 above the price.");
        await form.PickAsync(Offer, "Lille Rev");
        await form.SeesAsync(Offer, "16 bonus = 108 to you");
        await form.PressAsync(Offer, "Fill in 108");
        await Expect(form.Amount(Offer)).ToHaveValueAsync("108");
        await form.SeesAsync(Offer, "108.00");

        await form.CheckAsync();
        await form.ConfirmAsync();
    }

    private static async Task PlayOtherRoundsAsync(Visitor visitor)
    {
        var form = new RoundPage(visitor);
        for (var round = 2; round <= Game.Rounds; round++)
        {
            await visitor.SeesAsync($"Round {round} is open");
            await form.OpenAsync();
            await form.AnswerTruthfullyAsync(Game.Visitor.ValueOf);
            await visitor.InspectAsync($"demo-round-{round}");
            await form.CheckAsync();
            await form.ConfirmAsync();
        }

        await visitor.SeesAsync("The game is over");
    }
}

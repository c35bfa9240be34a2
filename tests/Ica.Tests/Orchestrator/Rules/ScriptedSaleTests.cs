using System.Text.Json;

namespace Ica.Tests.Orchestrator.Rules;

/// <summary>A sale in which much goes wrong, run through the command line alone.</summary>
public sealed class ScriptedSaleTests : IAsyncLifetime, IDisposable
{
    private const string SaleFile = """
        name: Two sites
        goods:
          - { name: North, reserve_price: 100 }
          - { name: South, reserve_price: 100 }
        bidders: [Ann, Bob, Cleo, Dirk]
        mechanism: mlca
        queries: 3
        initial_queries: 3
        requires_approval: true
        signed: true
        """;

    private readonly Scratch scratch = new();
    private TestServer server;
    private string id;
    private Dictionary<string, string> tokens;

    public async Task InitializeAsync() =>
        server = await TestServer.StartAsync(settings => settings with { Database = scratch["sale.db"] });

    public async Task DisposeAsync() => await server.DisposeAsync();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public async Task A_typing_error_an_absent_bidder_a_struck_bidder_and_a_restart_end_rightly_and_audit()
    {
        await CreateAsync();
        await BidderAsync("Ann", "show --wait");
        await AuctioneerAsync("announce", "The round closes at noon.");

        // Ann types a zero too many, and bids again once that is struck.
        await BidderAsync("Ann", "bid --bundle North --value 9000");
        await BidderAsync("Ann", "confirm");
        await AuctioneerAsync(
            "strike-bid",
            "--bidder",
            "Ann",
            "--bundle",
            "North",
            "--value",
            "9000",
            "--reason",
            "typo"
        );
        await BidderAsync("Ann", "bid --bundle North --value 900");
        await BidderAsync("Ann", "confirm");

        // Bob is cut off, and dictates a sheet.
        var sheet = scratch["bob.csv"];
        await AuctioneerAsync("sheet", sheet, "--bidder", "Bob");
        File.WriteAllLines(sheet, File.ReadAllLines(sheet).Select(WithBobsBid));
        var entered = await AuctioneerAsync(
            "submit",
            sheet,
            "--bidder",
            "Bob",
            "--confirm",
            "--reason",
            "by phone",
            "--receipts",
            scratch["kept"],
            "--json"
        );
        await RestartAsync();

        await BidderAsync("Cleo", "bid --bundle North,South --value 1300");
        await BidderAsync("Cleo", "confirm");
        await BidderAsync("Dirk", "bid --bundle North,South --value 5000");
        await BidderAsync("Dirk", "confirm");
        var withDirk = await server.ProposalAsync(id);
        await AuctioneerAsync("strike-bidder", "--bidder", "Dirk", "--reason", "no deposit");
        var withoutDirk = await server.ProposalAsync(id);
        await RestartAsync();

        var shown = await AuctioneerAsync("show");
        var beforeApproval = await BidderAsync("Ann", "show");
        await AuctioneerAsync("approve", "--proposal", withoutDirk.Id, "--reason", "board decision");
        await AuctioneerAsync("export", "--out", scratch.Path);
        var receipt = entered.Json.GetProperty("receipt").GetString();
        var audit = await Command.RunAsync($"auction audit --receipt {receipt}", scratch["history.json"]);
        var signedReceipt = Assert.Single(Directory.GetFiles(scratch["kept"]));
        string[] signedFiles = [signedReceipt, "--public-key", scratch["public-key.pem"], scratch["history.json"]];
        (await Command.RunAsync("auction audit --receipt", signedFiles)).Succeeded();

        Assert.Equal(5000, withDirk.Outcome.Awards[3].Value);
        Assert.Contains($"--proposal {withoutDirk.Id}", shown.Output);
        Assert.DoesNotContain("You win", beforeApproval.Output);
        Assert.Contains("Announcement: The round closes at noon.", beforeApproval.Output);
        Assert.Contains("struck your bid of 9,000", beforeApproval.Output);

        // Each winner pays what Cleo's 1300 exceeds the other's bid by.
        Assert.Contains("You win North, and pay 600", (await BidderAsync("Ann", "show")).Output);
        Assert.Contains("You win South, and pay 400", (await BidderAsync("Bob", "show")).Output);
        Assert.Contains("submitted for you", (await AuctioneerAsync("view", "--bidder", "Bob")).Output);
        Assert.Contains("struck you from the auction", (await BidderAsync("Dirk", "show")).Output);
        Assert.Contains("entered by the auctioneer: by phone", audit.Succeeded().Output);
        Assert.Contains("follow from the reports", audit.Output);
        Assert.Contains("no deposit", File.ReadAllText(scratch["report.html"]));
    }

    private static string WithBobsBid(string row) =>
        row.Contains("South,", StringComparison.Ordinal) && !row.Contains("North", StringComparison.Ordinal)
            ? $"{row}700"
            : row;

    private async Task CreateAsync()
    {
        var created = await RunAsync(["auction", "create", scratch.Write("sale.yaml", SaleFile), "--json"]);
        id = Text(created.Json.GetProperty("auction"), "id");

        var issued = created.Json.GetProperty("tokens").EnumerateArray();
        tokens = issued.ToDictionary(token => Text(token, "bidder"), token => Text(token, "token"));

        static string Text(JsonElement element, string name) => element.GetProperty(name).GetString();
    }

    private async Task RestartAsync()
    {
        await DisposeAsync();
        await InitializeAsync();
    }

    private Task<Command> AuctioneerAsync(string verb, params string[] more) =>
        RunAsync(["auction", verb, id, .. more]);

    private Task<Command> BidderAsync(string name, string words) =>
        RunAsync(["bidder", .. words.Split(' '), "--token", tokens[name]]);

    private async Task<Command> RunAsync(string[] args) =>
        (await Command.TypeAsync("", default, [.. args, "--server", server.Address])).Succeeded();
}

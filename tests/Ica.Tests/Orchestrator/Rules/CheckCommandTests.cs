using Ica.Files;

namespace Ica.Tests.Orchestrator.Rules;

/// <summary>The check at the command line. The first bidder has a deposit of 500, and four value queries.</summary>
public sealed class CheckCommandTests : ServerTest, IDisposable
{
    private readonly Scratch scratch = new();

    [Fact]
    public async Task A_check_shows_all_errors_and_the_ranges_and_sends_nothing()
    {
        await using var sale = await OpenSaleAsync();
        var sheet = await SheetAsync(sale, 600, 700, 3, 3);

        var check = await IcaAsync($"bidder check --token {sale.Tokens[0]}", sheet);
        var import = await IcaAsync($"bidder import --token {sale.Tokens[0]}", sheet);

        Assert.Contains("500.00 (deposit)", check.Output);
        foreach (var command in new[] { check, import })
        {
            Assert.Equal(2, command.Code);
            Assert.Matches("error: query 1: .* above your deposit of 500\nerror: query 2: ", command.Error);
        }

        Assert.Empty((await sale.RoundAsync(0)).Answers);
    }

    [Fact]
    public async Task A_warning_stops_only_a_strict_import()
    {
        await using var sale = await OpenSaleAsync();
        var sheet = await SheetAsync(sale, 3, 30, 3, 3);

        var strict = await IcaAsync($"bidder import --confirm --strict --token {sale.Tokens[0]}", sheet);
        var afterStrict = await sale.RoundAsync(0);
        var plain = await IcaAsync($"bidder import --confirm --token {sale.Tokens[0]}", sheet);

        Assert.Equal(2, strict.Code);
        Assert.Empty(afterStrict.Answers);
        Assert.Contains("is far above your other bids", plain.Succeeded().Error);
        Assert.True((await sale.RoundAsync(0)).Confirmed);
    }

    [Fact]
    public async Task The_dialogue_warns_before_it_asks_for_confirmation()
    {
        await using var sale = await OpenSaleAsync();
        string[] arguments = ["bidder", "--server", Server.Address, "--token", sale.Tokens[0]];

        var typed = await Command.TypeAsync("5\n\n\n\n\n", default, arguments);

        Assert.Contains("warning: 3 queries have no answer: 2, 3, 4\nType yes to confirm", typed.Error);
    }

    [Fact]
    public async Task A_server_without_the_check_still_takes_a_confirmation()
    {
        await using var sale = await OpenSaleAsync();
        await using var older = await BidderProxy.StartAsync(sale.Bidders[0]);
        string[] there = ["--server", older.Urls.Single(), "--token", sale.Tokens[0]];

        var check = await Command.RunAsync("bidder check", there);
        var strict = await Command.RunAsync("bidder confirm --strict", there);
        var plain = await Command.RunAsync("bidder confirm", there);

        Assert.Contains("too old", check.Error);
        strict.Refused("too old");
        Assert.Contains("confirmed", plain.Succeeded().Output);
    }

    public void Dispose() => scratch.Dispose();

    private async Task<LiveSale> OpenSaleAsync()
    {
        var spec = LiveSale.Spec();
        spec.Bidders[0].Deposit = 500;
        var sale = await CreateSaleAsync(spec);
        await sale.RoundAsync(0);
        return sale;
    }

    private async Task<string> SheetAsync(LiveSale sale, params int[] valuesPerUnit)
    {
        var view = await sale.ViewAsync(0, _ => true);
        var catalogue = view.Catalogue.ToCore();
        var rows = view.OpenRound.Queries.Zip(valuesPerUnit, Row);
        return scratch.Write("round.csv", string.Join('\n', rows.Prepend("query;bundle;value")));

        string Row(V1.Query query, int perUnit)
        {
            var bundle = query.Bundle.ToCore();
            return $"{query.Id};{BundleText.Format(bundle, catalogue)};{perUnit * bundle.Size}";
        }
    }
}

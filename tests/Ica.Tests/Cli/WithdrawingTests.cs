using Ica.Files;

namespace Ica.Tests.Cli;

/// <summary>Each test starts with 5000 on the first query, 15 on the second, and an own bid of 70.</summary>
public sealed class WithdrawingTests : IAsyncLifetime, IDisposable
{
    private readonly Scratch scratch = new();
    private TestServer server;
    private LiveSale sale;
    private string first;
    private string second;
    private string own;

    public async Task InitializeAsync()
    {
        var spec = LiveSale.Spec(bidders: 2);
        server = await TestServer.StartAsync();
        sale = await LiveSale.CreateAsync(server.Client, server.Address, spec);

        var round = await sale.RoundAsync(0);
        var catalogue = spec.Catalogue.ToCore();
        string[] asked = [.. round.Queries.Select(query => BundleText.Format(query.Bundle.ToCore(), catalogue))];
        first = asked[0];
        second = asked[1];
        own = spec.Catalogue.Goods.Select(good => good.Name).Except(asked).First();

        var imported = await ImportAsync($"1;{first};5000\n2;{second};15\n;{own};70");
        imported.Succeeded();
    }

    public async Task DisposeAsync()
    {
        await sale.DisposeAsync();
        await server.DisposeAsync();
    }

    public void Dispose() => scratch.Dispose();

    [Fact]
    public async Task An_import_withdraws_cleared_cells_and_says_what_it_did()
    {
        var cleared = await ImportAsync($"1;{first};\n2;{second};16.0099\n;{own};\n;a note;");
        var afterClearing = await AmountsAsync();
        var refilled = await ImportAsync($"1;{first};\n;{first};50\n2;{second};16");

        Assert.Equal([16], afterClearing);
        Assert.Contains($"Withdrew {first}: 5,000.00", cleared.Output);
        Assert.Contains($"Withdrew {own}: 70.00", cleared.Output);
        Assert.Contains($"Changed {second}: from 15.00 to 16.00", cleared.Output);
        Assert.Equal("", cleared.Error);
        Assert.Contains($"Added {first}: 50.00", refilled.Output);
        Assert.DoesNotContain("Changed", refilled.Output);
    }

    [Fact]
    public async Task A_missing_row_stands_with_a_warning_unless_the_sheet_replaces_all()
    {
        var partial = await ImportAsync($"2;{second};15");
        var afterPartial = await AmountsAsync();
        await ImportAsync($"2;{second};15", "--replace");

        Assert.Equal([5000, 15, 70], afterPartial);
        Assert.Contains($"your bid of 70.00 on {own} is not in the sheet, and still stands", partial.Error);
        Assert.Equal([15], await AmountsAsync());
    }

    [Fact]
    public async Task A_sheet_without_amounts_warns_and_does_not_withdraw_for_good_by_a_slip()
    {
        var blank = $"1;{first};\n2;;";

        var confirming = await ImportAsync(blank, "--confirm");
        var afterRefusal = await AmountsAsync();
        var plain = await ImportAsync(blank);

        confirming.Refused("would withdraw 2 bids and confirm");
        Assert.Equal([5000, 15, 70], afterRefusal);
        Assert.Contains("has no amounts in it", plain.Succeeded().Error);
        Assert.Equal([70], await AmountsAsync());
    }

    [Fact]
    public async Task A_cleared_cell_says_when_a_closed_round_still_binds()
    {
        await sale.ConfirmAsync(0, round: 1);
        await sale.ConfirmAsync(1, round: 1);
        await sale.RoundAsync(0, number: 2);
        await ImportAsync($";{own};80");

        var cleared = await ImportAsync($";{own};\n;{second};");

        Assert.Contains($"Withdrew {own}: 80.00; your bid of 70.00 from a closed round stays binding", cleared.Output);
        Assert.Contains($"{second} has an empty cell, but your bid of 15.00 from a closed round", cleared.Error);
    }

    [Fact]
    public async Task The_withdraw_command_takes_bundles_a_query_or_all()
    {
        var unnamed = await BidderAsync("withdraw");
        await BidderAsync("withdraw", "--bundle", own, "--query", "1");
        var afterNamed = await AmountsAsync();
        var again = await BidderAsync("withdraw", "--bundle", first);
        await BidderAsync("withdraw", "--all");

        unnamed.Refused("name what to withdraw");
        Assert.Equal([15], afterNamed);
        again.Refused("you have no answer to query 1");
        Assert.Empty(await AmountsAsync());
    }

    [Fact]
    public async Task A_person_can_withdraw_at_the_terminal()
    {
        string[] arguments = ["bidder", "--server", server.Address, "--token", sale.Tokens[0]];

        await Command.TypeAsync($"Withdraw\n\n\n\n{own} = withdraw\n", default, arguments);

        Assert.Equal([15], await AmountsAsync());
    }

    [Theory]
    [InlineData(false, "too old to take withdrawals, so nothing was sent", 15)]
    [InlineData(true, "ignored the withdrawals, so those bids still stand", 16)]
    public async Task A_server_that_ignores_withdrawals_is_found_out(
        bool claimsWithdrawals,
        string words,
        double secondAmount
    )
    {
        await using var proxy = await BidderProxy.StartAsync(sale.Bidders[0], claimsWithdrawals);
        var sheet = Sheet($"1;{first};\n2;{second};16");

        var run = await Command.RunAsync(
            $"bidder import --token {sale.Tokens[0]} --server {proxy.Urls.Single()}",
            sheet
        );

        Assert.NotEqual(0, run.Code);
        Assert.Contains(words, run.Error);
        Assert.Equal([5000, secondAmount, 70], await AmountsAsync());
    }

    private string Sheet(string rows) => scratch.Write("round.csv", $"query;bundle;value\n{rows}\n");

    private Task<Command> ImportAsync(string rows, params string[] flags) =>
        BidderAsync("import", [Sheet(rows), .. flags]);

    private Task<Command> BidderAsync(string command, params string[] more) =>
        Command.RunAsync($"bidder {command} --server {server.Address} --token {sale.Tokens[0]}", more);

    /// <summary>What the server holds: the answers in order, then the own bids.</summary>
    private async Task<List<double>> AmountsAsync()
    {
        var round = await sale.RoundAsync(0);
        return [.. round.Answers.Select(answer => answer.Value), .. round.Bids.Select(bid => bid.Value)];
    }
}

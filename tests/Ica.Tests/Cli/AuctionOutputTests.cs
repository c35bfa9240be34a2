using Ica.Cli;

namespace Ica.Tests.Cli;

public sealed class AuctionOutputTests : ServerTest
{
    [Fact]
    public async Task A_dry_run_shows_what_it_understood()
    {
        const string Text = """
            goods:
              - name: North
                units: 2
                reserve_price: €1,200,000
              - South
            bidders: Ann, Bob
            limits: [{max_units: 1, goods: North}]
            round_length: 90m
            """;

        var dryRun = await CreateAsync(Text, "--dry-run");

        var words = string.Join(' ', Ica.Files.TextFile.Words(dryRun.Output));
        Assert.Contains("North 2 1,200,000.00 South 1 0.00", words);
        Assert.Contains("Ann remote Bob remote", words);
        Assert.Contains("every bidder 1 North", words);
        Assert.Contains("1 round of at most 1 h 30 min, and at most 5 queries", words);
    }

    [Theory]
    [InlineData("joint")]
    [InlineData("mlca")]
    [InlineData("pvm")]
    public async Task A_sale_of_one_good_takes_the_one_round_that_is_expected(string mechanism)
    {
        var text = $"goods: [A]\nmechanism: {mechanism}\n{SimulatedBidders("Ann", "Bob")}";

        var created = (await CreateAsync(text, "--json")).Json;
        var shown = await ShowFinishedAsync(created.GetProperty("auction").GetProperty("id").GetString()!);

        Assert.Equal(1, created.GetProperty("expectedRounds").GetInt32());
        Assert.Equal(1, created.GetProperty("expectedQueries").GetInt32());
        Assert.Contains("finished, round 1", shown);
    }

    [Fact]
    public async Task Long_names_and_many_goods_keep_to_a_page()
    {
        var longName = string.Join(' ', Enumerable.Repeat("Offshore", 20));
        string[] goods = [.. Enumerable.Range(100, 30).Select(number => $"Concession{number}")];
        var bidders = SimulatedBidders(longName, new string('x', Limits.NameLength));
        var text = $"name: {longName}\nqueries: 1\ngoods: [{string.Join(", ", goods)}]\n{bidders}";

        var dryRun = await CreateAsync(text, "--dry-run");
        var created = (await CreateAsync(text, "--json")).Json;
        var shown = await ShowFinishedAsync(created.GetProperty("auction").GetProperty("id").GetString()!);
        var listed = await IcaAsync("auction list");

        var lines = string.Concat(dryRun.Output, shown, listed.Output).Split('\n');
        Assert.All(lines, line => Assert.InRange(line.Length, 0, TerminalTable.PageColumns));
        Assert.All(goods, good => Assert.Contains(good, shown));
    }

    private static string SimulatedBidders(params string[] names) =>
        "bidders:\n" + string.Concat(names.Select(name => $"- {{name: {name}, simulated: true}}\n"));

    private async Task<Command> CreateAsync(string text, string flag)
    {
        using var scratch = new Scratch();
        var command = await IcaAsync($"auction create {flag}", scratch.Write("auction.yaml", text));
        return command.Succeeded();
    }

    private async Task<string> ShowFinishedAsync(string id)
    {
        (await IcaAsync($"auction watch {id}")).Succeeded();
        return (await IcaAsync($"auction show {id}")).Output;
    }
}

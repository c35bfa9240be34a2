namespace Ica.Tests.Orchestrator;

public sealed class AuctioneerTests : ServerTest
{
    [Fact]
    public async Task The_auctioneer_sees_who_is_awaited()
    {
        await using var sale = await CreateSaleAsync(LiveSale.Spec());
        await sale.RoundAsync(0);
        await sale.ConfirmAsync(bidder: 1, round: 1);

        var shown = await IcaAsync($"auction show {sale.Id}");

        Assert.Contains("awaiting rival-0, rival-2", shown.Output);
    }

    [Fact]
    public async Task Extensions_add_up_and_a_repeated_one_counts_once()
    {
        await using var sale = await CreateSaleAsync(LiveSale.Spec());
        var before = await sale.RoundAsync(0);
        var oneMinuteMore = new V1.ExtendRoundRequest
        {
            AuctionId = sale.Id,
            Extension = new() { Seconds = 60 },
            RequestId = "once",
        };

        await Server.Client.Auctions.ExtendRoundAsync(oneMinuteMore);
        await Server.Client.Auctions.ExtendRoundAsync(oneMinuteMore);
        var extended = await IcaAsync($"auction extend {sale.Id} --by 1h30m");

        extended.Succeeded();
        var after = await sale.RoundAsync(0);
        var extension = after.Deadline - before.Deadline;
        Assert.Equal(TimeSpan.FromMinutes(91).TotalSeconds, extension.Seconds);
    }

    [Fact]
    public async Task A_paused_round_stays_open_until_the_auction_is_resumed()
    {
        await using var sale = await CreateSaleAsync(LiveSale.Spec());
        await sale.RoundAsync(0);
        await sale.ConfirmAsync(bidder: 1, round: 1);

        var paused = await IcaAsync($"auction pause {sale.Id}");
        paused.Succeeded();
        await sale.ConfirmAsync(bidder: 0, round: 1);
        await sale.ConfirmAsync(bidder: 2, round: 1);

        var shown = await IcaAsync($"auction show {sale.Id}");
        var open = await sale.RoundAsync(0);
        Assert.Contains("paused, round 1", shown.Output);
        Assert.Equal(1, open.Round);

        var resumed = await IcaAsync($"auction resume {sale.Id}");
        resumed.Succeeded();
        await sale.BidAllAsync();

        var listed = await IcaAsync("auction list");
        Assert.Contains("finished", listed.Output);
    }

    [Theory]
    [InlineData("goods: [a, b]\nbidders: [x, X]\n", "bidders[1].name: 'X' is used twice")]
    [InlineData("goods: [a]\nbidders: [x]\nround_lenght: 2h\n", "line 3, round_lenght: is not one of the keys")]
    [InlineData(
        "bidders: [x]\ngoods:\n  - {name: a, reserve_price: '1,000'}\n",
        "line 3, reserve_price: '1,000' could be 1000 or 1"
    )]
    [InlineData("goods: [{name: a, neighbours: [z]}]\nbidders: [x]\n", "no good named 'z'")]
    [InlineData("format_version: 2\ngoods: [a]\nbidders: [x]\n", "format_version")]
    public async Task A_dry_run_names_what_is_wrong_with_a_file(string text, string message)
    {
        using var scratch = new Scratch();
        var file = scratch.Write("auction.yaml", text);

        var dryRun = await IcaAsync("auction create --dry-run", file);

        dryRun.Refused(message);
    }
}

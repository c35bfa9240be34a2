using Google.Protobuf.WellKnownTypes;
using static Ica.Tests.Orchestrator.Rules.TimedSale;

namespace Ica.Tests.Orchestrator.Rules;

public sealed class ScheduleTests
{
    [Fact]
    public async Task Rounds_extensions_pauses_and_outages_count_working_time_only()
    {
        var spec = Spec();
        spec.Schedule.Holidays.Add("11 Jan 2027");
        await using var timed = await CreateAsync(spec);
        await timed.RoundWithDeadlineAsync(0, "Tue 9:30");

        await timed.RunUntilAsync("Fri 17:00");
        await timed.Auctions.PauseAuctionAsync(new() { AuctionId = timed.Sale.Id });
        await timed.RunUntilAsync("Sat 12:00");
        await timed.Auctions.ResumeAuctionAsync(new() { AuctionId = timed.Sale.Id });
        await timed.RoundWithDeadlineAsync(0, "Tue 10:00");

        await timed.StayDownUntilAsync("Sun 12:00");
        (await timed.IcaAsync($"auction extend {timed.Sale.Id} --by 8h")).Succeeded();
        await timed.RoundWithDeadlineAsync(0, "Wed 9:30");

        await timed.StayDownUntilAsync("Tue 9:20");
        await timed.RoundWithDeadlineAsync(0, "Wed 9:50");

        await timed.Sale.SubmitAsync(0, LiveSale.FirstRoundAnswer(queryId: 1, value: 20));
        await timed.RunUntilAsync("Wed 9:50");
        var next = await timed.RoundWithDeadlineAsync(0, "Wed 11:50");

        Assert.Equal(2, next.Round);
        Assert.Single(await timed.EventsAsync(), entry => entry.RoundExtended?.OutageEnd is not null);
        await timed.AssertAuditsAsync();
    }

    [Fact]
    public async Task The_first_round_waits_for_the_start_and_a_bidder_is_told_the_servers_time()
    {
        var spec = Spec();
        spec.Schedule.Start = "2027-01-11 10:00";
        await using var timed = await CreateAsync(spec);
        var waiting = await timed.IcaAsync($"bidder show --token {timed.Sale.Tokens[0]}");

        await timed.RunUntilAsync("Mon 10:00");
        await timed.RoundWithDeadlineAsync(0, "Mon 12:00");
        var asked = await timed.Sale.Bidders[0].Bidder.GetViewAsync(new());
        var watched = await timed.Sale.WatchAsync(0).FirstAsync();
        var early = await timed.FaultAfterForgingAsync(IsOpening, entry => entry.Time = At("Mon 9:00").ToTimestamp());

        Assert.Contains("starts on Mon 2027-01-11 10:00:00 Europe/Zurich", waiting.Succeeded().Output);
        AssertAt("Mon 10:00", asked.ServerTime);
        AssertAt("Mon 10:00", watched.ServerTime);
        Assert.Contains("before the sale's start", early);
    }

    [Fact]
    public async Task The_audit_finds_deadlines_that_the_schedule_does_not_give()
    {
        await using var timed = await CreateAsync(Spec());
        await timed.RoundWithDeadlineAsync(0, "Mon 9:30");
        await timed.Auctions.PauseAuctionAsync(new() { AuctionId = timed.Sale.Id });
        await timed.Auctions.ResumeAuctionAsync(new() { AuctionId = timed.Sale.Id });
        await timed.StayDownUntilAsync("Fri 16:10");
        await timed.RoundWithDeadlineAsync(0, "Mon 9:40");
        var night = At("Mon 23:00").ToTimestamp();
        var noon = At("Mon 12:00").ToTimestamp();

        var opened = await timed.FaultAfterForgingAsync(IsOpening, entry => entry.RoundOpened.Deadline = noon);
        var resumed = await timed.FaultAfterForgingAsync(IsResumption, entry => entry.Resumed.Deadline = noon);
        var atNight = await timed.FaultAfterForgingAsync(IsExtension, entry => entry.RoundExtended.Deadline = night);
        var tooLong = await timed.FaultAfterForgingAsync(IsExtension, entry => entry.RoundExtended.Deadline = noon);

        Assert.Contains("another deadline than the schedule gives", opened);
        Assert.Contains("working time of the pause", resumed);
        Assert.Contains("out of working hours", atNight);
        Assert.Contains("more working time than the outage", tooLong);
    }

    [Fact]
    public async Task The_dry_run_reads_a_typed_schedule_and_says_when_rounds_end()
    {
        const string Auction = """
            goods: [North, South]
            bidders: [Ann, {name: Bob, extension_rights: 1}]
            mechanism: offers
            rounds: 3
            schedule:
              time zone: europe/zurich
              days: Mon-Fri
              hours: 9:00-17:30
              holidays: [2027-03-26, 2027-03-29]
              start: 2027-03-25
            """;
        using var scratch = new Scratch();
        await File.WriteAllTextAsync(scratch["sale.yaml"], Auction);
        await using var server = await TestServer.StartAsync(clock: new FakeClock(At("Fri 16:00")));

        var run = await Command.RunAsync("auction create --dry-run", scratch["sale.yaml"], "--server", server.Address);

        // A round takes one working day. Bob's half hour carries the first over Easter, when the clocks change.
        Assert.Contains("Tue 2027-03-30 09:30:00 Europe/Zurich", run.Succeeded().Output);
        Assert.Contains("Round 3 ends by Thu 2027-04-01 09:30:00", run.Output);
        Assert.Contains("Extension rights of 30 min each: 0 per bidder; Bob has 1.", run.Output);
    }

    private static bool IsOpening(V1.Event entry) => entry.RoundOpened is not null;

    private static bool IsResumption(V1.Event entry) => entry.Resumed is not null;

    private static bool IsExtension(V1.Event entry) => entry.RoundExtended is not null;
}

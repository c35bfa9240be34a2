using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using static Ica.Tests.Orchestrator.Rules.TimedSale;

namespace Ica.Tests.Orchestrator.Rules;

public sealed class ExtensionRightsTests
{
    private const int Late = 0;
    private const int Punctual = 1;
    private const int WithoutRights = 2;

    [Fact]
    public async Task A_right_gives_extra_time_to_its_holder_alone()
    {
        await using var timed = await InExtraTimeAsync(rights: 2);
        var sale = timed.Sale;

        var own = await timed.ViewAsync(Late);
        var rivals = await timed.ViewAsync(Punctual);
        var shown = await timed.IcaAsync($"auction show {sale.Id}");
        foreach (var bidder in new[] { Punctual, WithoutRights })
            await Verify.FailsAsync(StatusCode.FailedPrecondition, () => AnswerAsync(sale, bidder));
        await AnswerAsync(sale, Late);
        await sale.ConfirmAsync(Late, round: 1);

        Assert.True(own.OpenRound.InExtraTime);
        Assert.Equal(1, own.ExtensionRights.Left);
        Assert.True(rivals.OpenRound is { InExtraTime: false, DeadlinePassed: true });
        Assert.Equal(2, rivals.ExtensionRights.Left);
        AssertAt("Mon 9:30", rivals.OpenRound.Deadline);
        Assert.Contains("Using an extension right: rival-0", shown.Succeeded().Output);
        Assert.Equal(2, (await timed.RoundWithDeadlineAsync(Late, "Mon 11:30")).Round);
        await timed.AssertAuditsAsync();
    }

    [Theory]
    [InlineData(1, false)]
    [InlineData(2, true)]
    public async Task A_bidder_uses_one_right_a_round_while_it_has_any(int rights, bool hasSecondExtraTime)
    {
        await using var timed = await InExtraTimeAsync(rights);
        await AnswerAsync(timed.Sale, Late);

        await timed.RunUntilAsync("Mon 10:00");
        await timed.RoundWithDeadlineAsync(Late, "Mon 12:00");
        await timed.Sale.ConfirmAsync(Punctual, round: 2);
        await timed.RunUntilAsync("Mon 12:00");
        var view = await timed.Sale.ViewAsync(Late, view => view.OpenRound is not { Round: 2, InExtraTime: false });

        Assert.Equal(hasSecondExtraTime, view.OpenRound?.InExtraTime == true);
        Assert.Equal(0, view.ExtensionRights.Left);
        await timed.AssertAuditsAsync();
    }

    [Fact]
    public async Task Extra_time_outlasts_an_outage_and_a_pause_which_rivals_cannot_use()
    {
        await using var timed = await InExtraTimeAsync(rights: 1);
        var before = await timed.ViewAsync(WithoutRights);

        await timed.RunUntilAsync("Mon 9:40");
        await timed.StayDownUntilAsync("Mon 17:20");
        await timed.RoundWithDeadlineAsync(Late, "Tue 9:10");
        await timed.Auctions.PauseAuctionAsync(new() { AuctionId = timed.Sale.Id });
        await Verify.FailsAsync(StatusCode.FailedPrecondition, () => AnswerAsync(timed.Sale, WithoutRights));
        await timed.RunUntilAsync("Tue 12:00");
        await timed.Auctions.ResumeAuctionAsync(new() { AuctionId = timed.Sale.Id });

        Assert.True((await timed.RoundWithDeadlineAsync(Late, "Tue 12:20")).InExtraTime);
        Assert.Equal(before, await timed.ViewAsync(WithoutRights));
        await timed.AssertAuditsAsync();
    }

    [Fact]
    public async Task Rights_need_no_schedule_and_an_outage_over_the_deadline_uses_none()
    {
        var spec = new V1.AuctionSpec(Spec()) { Schedule = null, ExtensionRights = 1 };
        await using var timed = await CreateAsync(spec);
        await timed.RoundWithDeadlineAsync(Late, "Fri 18:00");

        await timed.StayDownUntilAsync("Fri 20:00");
        var afterOutage = await timed.RoundWithDeadlineAsync(Late, "Fri 22:00");
        await timed.RunUntilAsync("Fri 22:00");
        var afterDeadline = await timed.RoundWithDeadlineAsync(Late, "Fri 22:30");

        Assert.False(afterOutage.InExtraTime);
        Assert.True(afterDeadline.InExtraTime);
        await timed.AssertAuditsAsync();
    }

    [Fact]
    public async Task The_audit_finds_extra_time_that_was_not_due_or_was_denied()
    {
        await using var timed = await InExtraTimeAsync(rights: 1);
        await AnswerAsync(timed.Sale, Late);
        var noon = At("Mon 12:00").ToTimestamp();

        var undue = await ForgeUseAsync(entry => entry.ExtensionRightsUsed.Bidders.Add(WithoutRights));
        var tooLong = await ForgeUseAsync(entry => entry.ExtensionRightsUsed.Deadline = noon);
        var early = await ForgeUseAsync(entry => entry.Time = At("Mon 9:00").ToTimestamp());
        var denied = await ForgeUseAsync(entry => entry.RoundClosed = new() { Round = 1, ByDeadline = true });
        var byRival = await ForgeSubmissionAsync(entry => entry.ReportsReceived.Bidder = WithoutRights);
        var late = await ForgeSubmissionAsync(entry => entry.Time = noon);

        Assert.Contains("to other bidders than had a right", undue);
        Assert.Contains("more or less extra time", tooLong);
        Assert.Contains("before a deadline has passed", early);
        Assert.Contains("who had an extension right", denied);
        Assert.Contains("deadline", byRival);
        Assert.Contains("after its bidder's deadline", late);

        Task<string> ForgeUseAsync(Action<V1.Event> forge) =>
            timed.FaultAfterForgingAsync(entry => entry.ExtensionRightsUsed is not null, forge);

        Task<string> ForgeSubmissionAsync(Action<V1.Event> forge) =>
            timed.FaultAfterForgingAsync(entry => entry.ReportsReceived is not null, forge);
    }

    /// <summary>The first deadline, on Monday at 9:30, has just passed. Only one bidder has confirmed.</summary>
    private static async Task<TimedSale> InExtraTimeAsync(int rights)
    {
        var spec = new V1.AuctionSpec(Spec()) { ExtensionRights = rights };
        spec.Bidders[WithoutRights].ExtensionRights = 0;
        var timed = await CreateAsync(spec);
        await timed.RoundWithDeadlineAsync(Late, "Mon 9:30");
        await timed.Sale.ConfirmAsync(Punctual, round: 1);

        await timed.RunUntilAsync("Mon 9:30");
        await timed.RoundWithDeadlineAsync(Late, "Mon 10:00");
        return timed;
    }

    private static Task<V1.SubmitResponse> AnswerAsync(LiveSale sale, int bidder) =>
        sale.SubmitAsync(bidder, LiveSale.FirstRoundAnswer(queryId: 1, value: 20));
}

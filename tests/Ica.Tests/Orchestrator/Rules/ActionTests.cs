using Grpc.Core;

namespace Ica.Tests.Orchestrator.Rules;

public class ActionTests : ActionTest
{
    [Fact]
    public async Task Only_the_outcome_that_the_auctioneer_saw_is_approved_and_shown()
    {
        await using var sale = await SellOneLotAsync();
        var seen = await Server.ProposalAsync(sale.Id);
        var waiting = await ViewAsync(sale, bidder: 0);
        await StrikeAsync(sale.Id, bidder: 0, Bid(30, 1));
        var recomputed = await Server.ProposalAsync(sale.Id);

        await Verify.FailsAsync(StatusCode.FailedPrecondition, () => ApproveAsync(sale.Id, seen));
        await ApproveAsync(sale.Id, recomputed);
        await ApproveAsync(sale.Id, recomputed);
        await Verify.FailsAsync(StatusCode.FailedPrecondition, () => StrikeAsync(sale.Id, bidder: 1));

        Assert.Equal(V1.AuctionState.Computing, waiting.State);
        Assert.Null(waiting.Award);
        Assert.Equal(10, (await ViewAsync(sale, bidder: 1)).Award.Payment);
        Assert.Single(await Server.EventsAsync(sale.Id), entry => entry.OutcomeApproved is not null);
    }

    [Fact]
    public async Task An_announcement_wakes_those_whom_it_is_for_once()
    {
        await using var sale = await CreateSaleAsync(OneRound());
        await sale.RoundAsync(bidder: 0);
        await using var rival = sale.WatchAsync(bidder: 1).GetAsyncEnumerator();
        await rival.MoveNextAsync();

        await AnnounceAsync(sale, "for one", bidder: "rival-0");
        await AnnounceAsync(sale, "for one", bidder: "rival-0");
        await AnnounceAsync(sale, "for all");
        await rival.MoveNextAsync();

        Assert.Equal("for all", Assert.Single(rival.Current.View.Notices).Announcement);
        Assert.Equal(
            ["for one", ""],
            (await ViewAsync(sale, bidder: 0)).Notices.Select(notice => notice.PrivateAnnouncement)
        );
    }

    [Fact]
    public async Task Announcements_are_bounded_in_size_and_count()
    {
        await using var sale = await CreateSaleAsync(OneRound());
        await Verify.FailsAsync(StatusCode.InvalidArgument, () => AnnounceAsync(sale, " "));
        await Verify.FailsAsync(StatusCode.InvalidArgument, () => AnnounceAsync(sale, new string('x', 2001)));

        for (var sent = 0; sent < 200; sent++)
            await AnnounceAsync(sale, $"notice {sent}");

        await Verify.FailsAsync(StatusCode.InvalidArgument, () => AnnounceAsync(sale, "one more"));
        await AnnounceAsync(sale, "one more", bidder: "rival-0");
    }

    [Fact]
    public async Task The_auctioneer_submits_by_the_bidder_s_rules_and_the_bidder_is_told()
    {
        await using var sale = await CreateSaleAsync(OneRound());
        await sale.RoundAsync(bidder: 0);

        await Verify.FailsAsync(StatusCode.InvalidArgument, () => EnterAsync(Bid(5, 1), reason: ""));
        await Verify.FailsAsync(StatusCode.InvalidArgument, () => EnterAsync(Bid(-5, 1), Reason));
        var first = await EnterAsync(Bid(5, 1), Reason);
        var repeat = await EnterAsync(Bid(5, 1), Reason);

        var view = await ViewAsync(sale, bidder: 0);
        var auctioneers = await Auctions.GetBidderViewAsync(new() { AuctionId = sale.Id, Bidder = "rival-0" });
        Assert.Equal(first.Receipt, repeat.Receipt);
        Assert.Equal(first.Receipt, Assert.Single(view.Notices).EnteredReceipt);
        Assert.Equal(Bid(5, 1), Assert.Single(view.OpenRound.Bids));
        Assert.Equal(view, auctioneers.View);

        async Task<V1.SubmitResponse> EnterAsync(V1.Report bid, string reason)
        {
            var request = new V1.SubmitForBidderRequest
            {
                AuctionId = sale.Id,
                Bidder = "rival-0",
                Submission = new() { Round = 1, Bids = { bid } },
                Reason = reason,
                RequestId = "fax 1",
            };
            return (await Auctions.SubmitForBidderAsync(request)).Submitted;
        }
    }

    [Fact]
    public async Task The_audit_refuses_a_history_that_breaks_a_rule()
    {
        await using var sale = await SellOneLotAsync();
        var events = await FinishAsync(sale.Id);
        var bidding = events[..^3];
        var strike = Timed(
            new()
            {
                BidderStruck = new() { Bidder = 0, Reason = Reason },
            }
        );
        var withoutReason = Timed(new() { BidderStruck = new() { Bidder = 0 } });
        var ofNoBid = Timed(
            new()
            {
                BidStruck = new() { Bid = Bid(31, 1), Reason = Reason },
            }
        );
        var toNobody = Timed(
            new()
            {
                Announced = new() { Bidder = 3, Text = "x" },
            }
        );
        var nextRound = events[1].Clone();
        nextRound.RoundOpened.Round++;
        var otherEnding = events[^1].Clone();
        otherEnding.Finished.Outcome.Awards[0].Payment++;

        Assert.Null(await FaultInAsync(events));
        Assert.Contains("not approved", await FaultInAsync([.. bidding, events[^1]]));
        Assert.Contains("not approved", await FaultInAsync([.. events[..^1], otherEnding]));
        Assert.Contains("no outcome awaits", await FaultInAsync([.. events[..^2], strike, .. events[^2..]]));
        Assert.Contains("another outcome", await FaultInAsync([.. bidding, strike, .. events[^3..]]));
        Assert.Contains("only the outcome may follow", await FaultInAsync([.. events[..^1], strike, events[^1]]));
        Assert.Contains("after an outcome was proposed", await FaultInAsync([.. events[..^2], nextRound]));
        Assert.Contains("struck", await FaultInAsync([.. events[..2], strike, .. bidding[2..]]));
        Assert.Contains("a struck bidder is asked", await FaultInAsync([events[0], strike, events[1]]));
        Assert.Contains("reason", await FaultInAsync([.. bidding, withoutReason]));
        Assert.Contains("has not bid this amount", await FaultInAsync([.. bidding, ofNoBid]));
        Assert.Contains("no bidder", await FaultInAsync([.. bidding, toNobody]));
        Assert.Contains("not allowed", await FaultInAsync([.. bidding, new(strike) { Actor = events[2].Actor }]));
        Assert.Contains("not allowed", await FaultInAsync([.. events[..2], Timed(events[2])]));

        V1.Event Timed(V1.Event entry) => new(entry) { Time = events[^1].Time, Actor = events[^2].Actor };
    }

    private async Task<LiveSale> SellOneLotAsync()
    {
        var sale = await CreateSaleAsync(OneRound());
        await BidAsync(sale, bidder: 0, round: 1, Bid(30, 1));
        await BidAsync(sale, bidder: 1, round: 1, Bid(20, 1));
        await BidAsync(sale, bidder: 2, round: 1, Bid(10, 1));
        return sale;
    }

    private async Task AnnounceAsync(LiveSale sale, string text, string bidder = "") =>
        await Auctions.AnnounceAsync(
            new()
            {
                AuctionId = sale.Id,
                Bidder = bidder,
                Text = text,
            }
        );
}

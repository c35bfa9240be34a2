using Grpc.Core;

namespace Ica.Tests.Orchestrator.Rules;

public class StrikeTests : ActionTest
{
    [Theory]
    [InlineData(V1.Mechanism.Pvm, 0)]
    [InlineData(V1.Mechanism.Mlca, 1)]
    [InlineData(V1.Mechanism.Cca, 0)]
    [InlineData(V1.Mechanism.Joint, 2)]
    [InlineData(V1.Mechanism.Offers, 3)]
    public async Task The_outcome_is_that_of_the_remaining_bids(V1.Mechanism mechanism, int struck)
    {
        const int SlipFactor = 100;
        var spec = LiveSale.Spec(mechanism, bidders: 4);
        spec.Queries = 12;
        spec.RequiresApproval = true;
        await using var sale = await CreateSaleAsync(spec);
        int[] remaining = [.. Enumerable.Range(0, spec.Bidders.Count).Except([struck])];
        var careless = remaining[0];

        await sale.AnswerRoundAsync(careless, round: 1, bundle => SlipFactor * LiveSale.TrueValue(careless, bundle));
        foreach (var bidder in remaining[1..].Append(struck))
            await sale.AnswerRoundAsync(bidder, round: 1);
        await sale.RoundAsync(careless, number: 2);
        foreach (var slip in (await ViewAsync(sale, careless)).Reports)
            await StrikeAsync(sale.Id, careless, slip);
        await StrikeAsync(sale.Id, struck);

        var bidding = Task.WhenAll(remaining.Select(bidder => sale.BidAsync(bidder)));
        var first = await Server.ProposalAsync(sale.Id);
        var (winner, award) = first.Outcome.Awards.Index().MaxBy(entry => entry.Item.Value);
        await StrikeAsync(sale.Id, winner, new V1.Report { Bundle = award.Bundle, Value = award.Value });
        var events = await FinishAsync(sale.Id);
        await bidding;

        var laterRounds = new Transcript(events).Rounds[2..];
        new StandingBids(events).AssertVcgOutcome();
        Assert.NotEmpty(laterRounds);
        Assert.All(laterRounds, round => Assert.Empty(round.Queries[struck].Queries));
        Assert.Null(await FaultInAsync(events));
    }

    [Theory]
    [InlineData(V1.Mechanism.Pvm)]
    [InlineData(V1.Mechanism.Mlca)]
    [InlineData(V1.Mechanism.Cca)]
    [InlineData(V1.Mechanism.Joint)]
    [InlineData(V1.Mechanism.Offers)]
    public async Task A_sale_goes_on_with_one_bidder_who_cannot_be_struck(V1.Mechanism mechanism)
    {
        var spec = LiveSale.Spec(mechanism);
        spec.Bidders[1].Simulated = new();
        await using var sale = await CreateSaleAsync(spec);

        await StrikeAsync(sale.Id, bidder: 0);
        await StrikeAsync(sale.Id, bidder: 1);
        await Verify.FailsAsync(StatusCode.InvalidArgument, () => StrikeAsync(sale.Id, bidder: 2));
        await sale.BidAsync(bidder: 1);

        var events = await Server.EventsAsync(sale.Id);
        new StandingBids(events).AssertVcgOutcome();
        Assert.Null(await FaultInAsync(events));
    }

    [Fact]
    public async Task The_pvm_rule_pays_a_struck_bidder_nothing()
    {
        var spec = LiveSale.Spec();
        spec.PaymentRule = V1.PaymentRule.Pvm;
        spec.InitialBids = V1.InitialBids.PerEconomy;
        spec.RequiresApproval = true;
        await using var sale = await CreateSaleAsync(spec);
        var bidding = sale.BidAllAsync();
        await Server.ProposalAsync(sale.Id);

        await StrikeAsync(sale.Id, bidder: 0);
        var events = await FinishAsync(sale.Id);

        Assert.Equal(new Award(Bundle.Empty, 0, 0), (await bidding)[0].ToCore());
        Assert.Null(await FaultInAsync(events));
    }

    [Fact]
    public async Task A_struck_raise_leaves_the_earlier_bid_and_room_for_a_lower_raise()
    {
        var spec = LiveSale.Spec(V1.Mechanism.Offers, bidders: 2);
        await using var sale = await CreateSaleAsync(spec);
        await BidAsync(sale, bidder: 0, round: 1, Bid(10, 1));
        await sale.AnswerRoundAsync(bidder: 1, round: 1);
        await BidAsync(sale, bidder: 0, round: 2, Bid(1200, 1));
        await sale.AnswerRoundAsync(bidder: 1, round: 2);
        await sale.RoundAsync(bidder: 0, number: 3);

        var wrongAmount = await Verify.FailsAsync(StatusCode.InvalidArgument, () =>
            StrikeAsync(sale.Id, 0, Bid(120, 1))
        );
        var once = await StrikeAsync(sale.Id, bidder: 0, Bid(1200, 1));
        var twice = await StrikeAsync(sale.Id, bidder: 0, Bid(1200, 1));
        await Verify.FailsAsync(StatusCode.InvalidArgument, () => BidAsync(sale, bidder: 0, round: 3, Bid(9, 1)));
        await BidAsync(sale, bidder: 0, round: 3, Bid(12, 1));

        var view = await ViewAsync(sale, bidder: 0);
        Assert.Contains("1200 and 10", wrongAmount.Status.Detail);
        Assert.Equal(once.LastEvent, twice.LastEvent);
        Assert.Equal(Bid(10, 1), Assert.Single(view.Reports));
        Assert.Equal(Bid(1200, 1), Assert.Single(view.Notices).StruckBid);
        Assert.DoesNotContain(Reason, view.ToString());
        Assert.Empty((await ViewAsync(sale, bidder: 1)).Notices);
    }

    [Fact]
    public async Task An_open_round_awaits_a_bidder_who_lost_a_bid_but_not_one_who_was_struck()
    {
        await using var sale = await CreateSaleAsync(OneRound());
        await BidAsync(sale, bidder: 0, round: 1, Bid(500, 1));

        var afterBid = await StrikeAsync(sale.Id, bidder: 0, Bid(500, 1));
        var afterBidder = await StrikeAsync(sale.Id, bidder: 1);
        await Verify.FailsAsync(StatusCode.FailedPrecondition, () => sale.ConfirmAsync(bidder: 1, round: 1));
        await BidAsync(sale, bidder: 0, round: 1, Bid(5, 1));
        await StrikeAsync(sale.Id, bidder: 2);

        var proposal = await Server.ProposalAsync(sale.Id);
        Assert.Equal(["rival-0", "rival-1", "rival-2"], afterBid.AwaitedBidders);
        Assert.Equal(["rival-0", "rival-2"], afterBidder.AwaitedBidders);
        Assert.Equal(5, proposal.Outcome.Awards[0].Value);
        Assert.True((await ViewAsync(sale, bidder: 1)).Struck);
    }

    [Fact]
    public async Task A_struck_demand_caps_no_supplementary_bid()
    {
        var spec = LiveSale.Spec(V1.Mechanism.Cca, bidders: 1);
        await using var sale = await CreateSaleAsync(spec);
        await sale.AnswerRoundAsync(bidder: 0, round: 1, bundle => bundle.Equals(Bundle.Of([1])) ? 100 : 0);
        await sale.RoundAsync(bidder: 0, number: 2);
        await Verify.FailsAsync(StatusCode.InvalidArgument, () => BidAsync(sale, bidder: 0, round: 2, Bid(90, 2, 3)));

        await StrikeAsync(sale.Id, bidder: 0, (await ViewAsync(sale, bidder: 0)).Reports[0]);
        await BidAsync(sale, bidder: 0, round: 2, Bid(90, 2, 3));

        var events = await Server.EventsAsync(sale.Id);
        Assert.Equal(90, new Transcript(events).Welfare);
        Assert.Null(await FaultInAsync(events));
    }

    [Fact]
    public async Task A_struck_demand_costs_no_eligibility_and_does_not_show_in_the_aggregate()
    {
        var spec = LiveSale.Spec(V1.Mechanism.Cca);
        spec.ActivityRule = V1.ActivityRule.EligibilityPoints;
        spec.DiscloseAggregateDemand = true;
        await using var sale = await CreateSaleAsync(spec);
        await sale.AnswerRoundAsync(bidder: 0, round: 1);
        await sale.AnswerRoundAsync(bidder: 1, round: 1, bundle => bundle.Equals(Bundle.Of([1])) ? 100 : 0);
        await sale.AnswerRoundAsync(bidder: 2, round: 1);
        var before = await sale.ViewAsync(bidder: 2, view => view.OpenRound?.Round == 2);

        var withSlip = await StrikeAsync(sale.Id, bidder: 0);
        var withoutSlip = await StrikeAsync(sale.Id, bidder: 1, (await ViewAsync(sale, bidder: 1)).Reports[0]);

        Assert.Equal(1, withSlip.Eligibilities[1]);
        Assert.Equal(spec.Catalogue.Goods.Sum(good => good.Units), withoutSlip.Eligibilities[1]);
        Assert.Equal(before, await ViewAsync(sale, bidder: 2));
    }

    [Fact]
    public async Task A_supplier_s_cost_is_struck_as_it_was_stated()
    {
        var spec = OneRound();
        spec.Direction = V1.Direction.Buy;
        foreach (var good in spec.Catalogue.Goods)
            (good.ReservePrice, good.CeilingPrice) = (0, 100);
        await using var sale = await CreateSaleAsync(spec);
        await BidAsync(sale, bidder: 0, round: 1, Bid(6.07, 1));
        await BidAsync(sale, bidder: 1, round: 1, Bid(70.3, 1));
        await BidAsync(sale, bidder: 2, round: 1, Bid(80.1, 1));
        var first = await Server.ProposalAsync(sale.Id);

        await StrikeAsync(sale.Id, bidder: 0, Bid(6.07, 1));
        var events = await FinishAsync(sale.Id);

        Assert.Equal(70.3, first.Outcome.Awards[0].Payment);
        Assert.Equal(new Award(Bundle.Of([1]), 70.3, 80.1), new Transcript(events).Awards[1]);
        Assert.Equal(Bid(6.07, 1), Assert.Single((await ViewAsync(sale, bidder: 0)).Notices).StruckBid);
        Assert.Null(await FaultInAsync(events));
    }

    [Fact]
    public async Task Strikes_drop_a_long_settlement_and_the_order_to_accept_it()
    {
        var id = await DenseSale.Endless.SellAsync(Server.Client, Server.Address, V1.PaymentRule.Vcg);
        await Verify.EventuallyAsync(async () =>
            await Server.Client.GetAuctionAsync(id, default) is { Settlement.HasTotal: true }
        );
        await Auctions.AcceptAllocationAsync(
            new()
            {
                AuctionId = id,
                SearchTime = new() { Seconds = 3600 },
            }
        );

        await StrikeAsync(id, bidder: 0);
        await Auctions.PauseAuctionAsync(new() { AuctionId = id });
        for (var bidder = 3; bidder < DenseSale.Endless.Bids.Length; bidder++)
            await StrikeAsync(id, bidder);
        await Auctions.ResumeAuctionAsync(new() { AuctionId = id });

        var events = await Server.EventsAsync(id);
        Assert.Null(new Transcript(events).Outcome.Gap);
        new StandingBids(events).AssertVcgOutcome();
        Assert.Null(await FaultInAsync(events));
    }
}

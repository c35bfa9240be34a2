using Grpc.Core;

namespace Ica.Tests.Orchestrator.Offers;

public sealed class OffersServerTests : ServerTest
{
    [Theory]
    [InlineData(V1.Domain.Mrvm)]
    [InlineData(V1.Domain.Gsvm)]
    public async Task A_simulated_sale_loses_under_three_percent_and_bounds_the_optimum(V1.Domain domain)
    {
        var auction = await SimulateAsync(Simulated(domain));

        var measured = await Server.MeasureAsync(auction.Id);
        Assert.InRange(measured.Welfare / measured.OptimalWelfare, 0.97, 1 + 1e-9);
        Assert.True(auction.Outcome.WelfareBound >= measured.OptimalWelfare);
        Assert.InRange(auction.Rounds.Length, 1, auction.Spec.Rounds);
        Assert.All(measured.Bidders, bidder => Assert.InRange(bidder.Queries, 1, auction.Spec.Queries));
    }

    [Fact]
    public async Task A_target_gap_leaves_the_first_rounds_as_they_were_and_drops_the_rest()
    {
        var spec = Simulated(V1.Domain.Gsvm);

        var full = await SimulateAsync(spec);
        var early = await SimulateAsync(new V1.AuctionSpec(spec) { TargetGap = 0.5 });

        Assert.InRange(early.Rounds.Length, 1, full.Rounds.Length - 1);
        Assert.Equal(full.QueryLists.Take(early.QueryLists.Length), early.QueryLists);
        Assert.InRange(early.Outcome.WelfareBound, early.Welfare, 1.5 * early.Welfare);
    }

    [Theory]
    [InlineData(V1.PaymentRule.Vcg)]
    [InlineData(V1.PaymentRule.VcgNearest)]
    public async Task Remote_bidders_come_near_the_optimum_and_pay_no_more_than_their_values(V1.PaymentRule rule)
    {
        var spec = new V1.AuctionSpec(LiveSale.Spec(V1.Mechanism.Offers)) { Queries = 20, PaymentRule = rule };
        await using var sale = await CreateSaleAsync(spec);

        var awards = await sale.BidAllAsync();

        var catalogue = spec.Catalogue.ToCore();
        var auction = new Transcript(await Server.EventsAsync(sale.Id));
        var optimum = Histories.BestWelfare(catalogue, auction.Bidders.Select(TrueBids));
        Assert.InRange(optimum, auction.Welfare - 1e-9, auction.Outcome.WelfareBound);
        Assert.True(auction.Welfare >= 0.9 * optimum);
        foreach (var (bidder, award) in awards.Select(award => award.ToCore()).Index())
        {
            Assert.Equal(LiveSale.TrueValue(bidder, award.Bundle), award.Value);
            Assert.InRange(award.Payment, award.Bundle.Cost(catalogue.ReservePrices), award.Value);
        }

        Report[] TrueBids(int bidder) =>
            [.. Markets.AllBundles(catalogue).Select(bundle => new Report(bundle, LiveSale.TrueValue(bidder, bundle)))];
    }

    [Theory]
    [InlineData("""{ "rounds": 2 }""", "rounds")]
    [InlineData("""{ "queries": 0 }""", "queries")]
    [InlineData("""{ "targetGap": -0.1 }""", "target_gap")]
    [InlineData("""{ "targetGap": "NaN" }""", "target_gap")]
    [InlineData("""{ "paymentRule": "PAYMENT_RULE_PVM" }""", "payment_rule")]
    [InlineData("""{ "mechanism": "MECHANISM_MLCA", "rounds": 5 }""", "rounds")]
    public async Task A_bad_setting_is_refused_by_name(string change, string field)
    {
        var spec = LiveSale.Spec(V1.Mechanism.Offers);
        spec.MergeFrom(V1.AuctionSpec.Parser.ParseJson(change));

        var refusal = await Verify.FailsAsync(StatusCode.InvalidArgument, () => Server.CreateAsync(spec));

        Assert.Contains($"{field}: ", refusal.Status.Detail);
    }

    private static V1.AuctionSpec Simulated(V1.Domain domain) =>
        new()
        {
            Simulation = new()
            {
                Domain = domain,
                Seed = 1,
                Disclosure = V1.Disclosure.Identical,
            },
            Mechanism = V1.Mechanism.Offers,
        };
}

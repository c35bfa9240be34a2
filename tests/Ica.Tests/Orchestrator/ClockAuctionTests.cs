using Grpc.Core;

namespace Ica.Tests.Orchestrator;

public sealed class ClockAuctionTests : ServerTest
{
    /// <summary>The figures are those of Soumalias, Weissteiner, Heiss and Seuken (2024).</summary>
    [Theory]
    [InlineData(101, 0.9322059067671289)]
    [InlineData(102, 0.8696043579761624)]
    public async Task The_clock_auction_repeats_published_results(long seed, double efficiency)
    {
        var withClockBids = await EfficiencyLossAsync(seed, V1.SupplementaryBids.Clock);
        var withRaisedBids = await EfficiencyLossAsync(seed, V1.SupplementaryBids.Raised);
        var withProfitMaxBids = await EfficiencyLossAsync(seed, V1.SupplementaryBids.ProfitMax);

        Verify.Close(1 - efficiency, withClockBids);
        Assert.InRange(withRaisedBids, withProfitMaxBids, withClockBids);
        Assert.True(withProfitMaxBids < withClockBids);
    }

    [Fact]
    public async Task The_supplementary_round_holds_a_bidder_to_what_its_demands_revealed()
    {
        const int Supplementary = 3;
        var spec = LiveSale.Spec(V1.Mechanism.Cca, bidders: 2);
        spec.PriceIncrement = 1;
        spec.PaymentRule = V1.PaymentRule.VcgNearest;
        await using var sale = await CreateSaleAsync(spec);

        // Both want lot 1 at a price of 1. At 2, the second moves to lot 2.
        await PlayClockRoundAsync(sale, round: 1, prices: [1, 1, 1, 1], demandedLots: [1, 1]);
        await PlayClockRoundAsync(sale, round: 2, prices: [1, 2, 1, 1], demandedLots: [1, 2]);
        var open = await sale.RoundAsync(1, Supplementary);
        Assert.True(open.Supplementary);

        var aboveTheCap = Bids(Supplementary, Bid(lot: 2, amount: 10), Bid(lot: 1, amount: 12));
        var belowTheClockBid = Bids(Supplementary, Bid(lot: 1, amount: 1.5));
        var refusal = await Verify.FailsAsync(StatusCode.InvalidArgument, () => sale.SubmitAsync(1, aboveTheCap));
        Assert.Contains("above its cap of 11, which your demand in round 2 reveals", refusal.Status.Detail);
        await Verify.FailsAsync(StatusCode.InvalidArgument, () => sale.SubmitAsync(0, belowTheClockBid));

        var withinTheCap = Bids(Supplementary, Bid(lot: 2, amount: 10), Bid(lot: 1, amount: 10.5));
        await sale.SubmitAsync(1, withinTheCap);
        var awards = await sale.BidAllAsync();

        Award[] expected = [new(Bundle.Of(1), Value: 2, Payment: 1.5), new(Bundle.Of(2), Value: 10, Payment: 1)];
        Assert.Equal(expected, awards.Select(award => award.ToCore()));
    }

    [Fact]
    public async Task A_report_pairs_our_runs_with_published_ones()
    {
        const string Experiment = "experiment efficiency --domain gsvm --mechanism cca --seeds 101-103";
        const string Table = """
            Domain;Mechanism;Seed;Efficiency
            GSVM;theirs;101;0,9322059067671289
            GSVM;theirs;102;0,5
            GSVM;theirs;7;1

            """;
        using var scratch = new Scratch();
        var published = scratch.Write("published.csv", Table);

        var run = await IcaAsync(Experiment, "--published", published, "--out", scratch["out"]);

        Assert.Matches(@"theirs +2 +9\.909 +28\.390 +1 ", run.Succeeded().Output);
    }

    private static V1.Report Bid(int lot, double amount) => new Report(Bundle.Of(lot), amount).ToMessage();

    private static V1.Submission Bids(int round, params V1.Report[] bids) => new() { Round = round, Bids = { bids } };

    /// <summary>Checks the prices and that a clock round takes no bids. Then each bidder demands one lot.</summary>
    private static async Task PlayClockRoundAsync(LiveSale sale, int round, double[] prices, int[] demandedLots)
    {
        var open = await sale.RoundAsync(0, round);
        Assert.Equal(prices, open.Queries[0].Prices.Amounts.ToArray());

        var earlyBid = Bids(round, Bid(lot: 0, amount: 5));
        await Verify.FailsAsync(StatusCode.InvalidArgument, () => sale.SubmitAsync(0, earlyBid));

        foreach (var (bidder, lot) in demandedLots.Index())
        {
            var demand = new V1.Answer { QueryId = round, Demand = Bundle.Of(lot).ToMessage() };
            var submission = new V1.Submission
            {
                Round = round,
                Confirm = true,
                Answers = { demand },
            };
            await sale.SubmitAsync(bidder, submission);
        }
    }

    /// <summary>Runs an auction in GSVM, and checks that its clock starts at the published price.</summary>
    private async Task<double> EfficiencyLossAsync(long seed, V1.SupplementaryBids supplementaryBids)
    {
        const double PublishedStartPrice = 1.6 * 3.6171889172222533;

        var spec = new V1.AuctionSpec
        {
            Simulation = new() { Domain = V1.Domain.Gsvm, Seed = seed },
            Mechanism = V1.Mechanism.Cca,
            SupplementaryBids = supplementaryBids,
        };
        var auction = await SimulateAsync(spec);
        Verify.Close(PublishedStartPrice, auction.Spec.StartPrices[0]);

        var measured = await Server.MeasureAsync(auction.Id);
        return Math.Round(1 - measured.Welfare / measured.OptimalWelfare, digits: 9);
    }
}

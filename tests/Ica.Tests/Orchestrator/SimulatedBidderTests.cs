using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Backends;
using Ica.Orchestrator.Messages;
using Ica.Orchestrator.Simulation;

namespace Ica.Tests.Orchestrator;

public sealed class SimulatedBidderTests : ServerTest
{
    [Theory]
    [InlineData(V1.Mechanism.Mlca)]
    [InlineData(V1.Mechanism.Cca)]
    [InlineData(V1.Mechanism.Joint)]
    public async Task Remote_and_simulated_bidders_mix(V1.Mechanism mechanism)
    {
        const int Machine = 2;
        var spec = LiveSale.Spec(mechanism, bidders: 2);
        spec.Bidders.Add(new V1.Bidder { Name = "machine", Simulated = new() });
        await using var sale = await CreateSaleAsync(spec);

        var awards = await sale.BidAllAsync();

        Assert.Contains(awards, award => award.Value > 0);
        foreach (var (bidder, award) in awards.Index())
        {
            var bundle = award.Bundle.ToCore();
            var reserveAtOnePerUnit = bundle.Lots.Sum(lot => lot.Count);
            Assert.InRange(award.Payment, reserveAtOnePerUnit, LiveSale.TrueValue(bidder, bundle));
        }

        var auction = new Transcript(await Server.EventsAsync(sale.Id));
        Assert.NotEmpty(auction.Submissions(Machine));
    }

    [Fact]
    public async Task A_bidder_with_a_shortlist_takes_a_run_that_it_did_not_think_of_only_if_it_is_suggested()
    {
        var spec = new V1.AuctionSpec
        {
            Mechanism = V1.Mechanism.Cca,
            Queries = 1,
            ConsideredBundles = 1,
        };
        spec.Simulation = new() { Domain = V1.Domain.Jobs };
        var sale = (await SimulateAsync(spec)).Spec.ToSale();
        using var tiers = new Tiers(Server.Host);
        var shortlist = new Shortlist(sale, bidder: 0, new ValuationClient(tiers, sale.Spec.Simulation, default));
        var free = new double[24];
        var allButFirstHour = Bundle.Of(Enumerable.Range(1, 23));

        var unaided = await shortlist.ChooseAsync(new Offer(free, allButFirstHour, Bundle.Empty), free);
        var aided = await shortlist.ChooseAsync(new Offer(free, allButFirstHour, allButFirstHour), free);

        Assert.True(unaided.Bundle.IsEmpty);
        Assert.Equal(allButFirstHour, aided.Bundle);
    }

    [Fact]
    public void Each_price_of_each_query_is_misjudged_on_its_own()
    {
        var distortion = new Distortion(new() { PriceNoise = 0.2 }, bidder: 0);
        double[] prices = [.. Enumerable.Repeat(1.0, 2000)];

        var judged = distortion.JudgedPrices(prices, queryId: 1);

        Assert.Equal(0.2, Math.Sqrt(judged.Average(price => Math.Pow(price - 1, 2))), 0.02);
        Assert.Equal(judged, distortion.JudgedPrices(prices, queryId: 1));
        Assert.NotEqual(judged, distortion.JudgedPrices(prices, queryId: 2));
    }

    [Fact]
    public async Task Noise_and_misreports_change_answers_but_not_the_true_values_that_measure_them()
    {
        const int OnlyNoisy = 5;
        const int Exaggerating = 6;
        var honestSpec = new V1.AuctionSpec(TestServer.Quick(V1.Mechanism.Mlca)) { Queries = 6 };
        var distortedSpec = new V1.AuctionSpec(honestSpec)
        {
            Noise = 0.02,
            Misreport = new() { Bidder = Exaggerating, Factor = 3 },
        };

        var honest = await SimulateAsync(honestSpec);
        var distorted = await SimulateAsync(distortedSpec);
        var measured = await Server.MeasureAsync(distorted.Id);

        Assert.All(RatiosToTruth(OnlyNoisy), ratio => Assert.InRange(Math.Abs(ratio - 1), 1e-9, 0.1));
        Assert.All(RatiosToTruth(Exaggerating), ratio => Assert.InRange(ratio, 2.7, 3.3));

        var won = distorted.Awards[Exaggerating].Bundle;
        var trueReport = honest.Reports(Exaggerating).Single(report => report.Bundle.Equals(won));
        Assert.Equal(trueReport.Value, measured.Bidders[Exaggerating].Award.Value);

        IEnumerable<double> RatiosToTruth(int bidder) =>
            distorted.Reports(bidder).Zip(honest.Reports(bidder), (said, truth) => said.Value / truth.Value);
    }
}

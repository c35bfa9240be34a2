using Ica.Core.Models;
using Ica.Solver.Problems;
using Ica.Tests.Cli;

namespace Ica.Tests.Solver;

public class OrBidTests
{
    private const int Cases = 60;

    [Theory]
    [InlineData(V1.Method.Auto)]
    [InlineData(V1.Method.Mip)]
    public void Or_bids_give_the_awards_of_their_xor_expansion(V1.Method method)
    {
        var casesOutsideCore = 0;
        Verify.ForAll(Cases, Check);
        Assert.InRange(casesOutsideCore, 5, Cases);

        void Check(Rng rng)
        {
            var request = RandomRequest(rng);
            request.Settings.Method = method;

            var vcg = AwardsAsExpanded(request, V1.PaymentRule.Vcg);
            var core = AwardsAsExpanded(request, V1.PaymentRule.VcgNearest);

            if (!vcg.SequenceEqual(core))
                casesOutsideCore++;
        }
    }

    [Fact]
    public void The_exported_mip_has_the_optimum_of_brute_force() => Verify.ForAll(Cases, rng =>
        {
            var request = RandomRequest(rng);
            var market = Market.Read(request);

            var mps = Solving.Export(new() { Request = request }, default).Text;

            var optimum = Markets.BruteForce(market, Problem.Read(request.Problems[0], market));
            Verify.Close(optimum, SolveTests.OptimumOf(mps));
        });

    [Fact]
    public void A_settlement_goes_on_from_its_findings() => Verify.ForAll(Cases, rng =>
        {
            var request = RandomRequest(rng);
            request.Problems[0].PaymentRule = V1.PaymentRule.VcgNearest;
            var known = SettlementTests.Settle(new() { Request = request }).News;

            var resumed = SettlementTests.Settle(new() { Request = request, Known = known });

            Assert.Equal(Solve(request), resumed.Result.Solutions[0]);
            Assert.Equal(new V1.Findings(), resumed.News);
        });

    [Theory]
    [InlineData(V1.PaymentRule.Vcg)]
    [InlineData(V1.PaymentRule.VcgNearest)]
    public void Bids_on_thousands_of_single_goods_pay_the_second_prices(V1.PaymentRule rule)
    {
        const int Goods = 2000;
        const int Bidders = 3;
        var rng = new Rng(seed: 1);
        int[][] amounts = [.. Enumerable.Range(0, Goods).Select(_ => rng.Shuffle<int>([2, 3 + rng.Below(5), 9]))];
        var request = Markets.Request(
            Catalogue.Of(Enumerable.Repeat(1, Goods)),
            Enumerable.Range(0, Bidders).Select(BidsOf)
        );
        request.Problems[0].PaymentRule = rule;

        var awards = Solve(request).Awards;

        foreach (var (bidder, award) in awards.Index())
        {
            var won = amounts.Where(onGood => onGood[bidder] == onGood.Max());
            Assert.Equal(won.Sum(onGood => onGood.Order().ElementAt(1)), award.Payment);
        }

        OrBids BidsOf(int bidder) =>
            new([.. amounts.Select((onGood, good) => new XorBids([new(Bundle.Of(good), onGood[bidder])]))]);
    }

    [Fact]
    public void Winning_bids_add_up_exactly()
    {
        var bids = new OrBids([new([new(Bundle.Of(0), 0.1)]), new([new(Bundle.Of(0), 0.2)])]);

        var award = Solve(Markets.Request(Catalogue.Of([2]), [bids])).Awards[0].ToCore();

        Assert.Equal(new Award(Bundle.Of(0, 0), 0.3), award);
    }

    [Fact]
    public void A_finding_with_two_bids_of_one_group_is_refused()
    {
        var bids = new OrBids([new([new(Bundle.Of(0), 1), new(Bundle.Of(1), 1)])]);
        var finding = new V1.Finding { Bundles = { 1 }, FurtherBids = { new V1.FurtherBid { Number = 2 } } };
        var request = new V1.SettleRequest
        {
            Request = Markets.Request(Catalogue.Of([1, 1]), [bids]),
            Known = new() { Economies = { finding } },
        };

        var refusal = Assert.Throws<InputException>(() => SettlementTests.Settle(request));

        Assert.Contains("further_bids: lets two bids of one group win", refusal.Message);
    }

    private static V1.Solution Solve(V1.SolveRequest request) => Solving.Run(request, default).Solutions[0];

    /// <summary>The awards, once they are seen to be those of one XOR bid on each bundle.</summary>
    private static V1.Award[] AwardsAsExpanded(V1.SolveRequest request, V1.PaymentRule rule)
    {
        request.Problems[0].PaymentRule = rule;
        var catalogue = request.Catalogue.ToCore();
        var expanded = request.Clone();
        foreach (var bidder in expanded.Bidders)
        {
            var model = bidder.Model.ToCore(catalogue);
            var bids = Markets.AllBundles(catalogue).Select(bundle => new Report(bundle, model.Value(bundle)));
            bidder.Model = new XorBids([.. bids]).ToMessage();
        }

        var awards = Solve(request).Awards;

        Assert.Equal(Solve(expanded).Awards, awards);
        return [.. awards];
    }

    /// <summary>Amounts are whole, so that their sums are exact, and large, so that none tie.</summary>
    private static V1.SolveRequest RandomRequest(Rng rng)
    {
        const int Goods = 5;
        const int Bidders = 5;
        const int LocalBidders = 3;
        const int UnitValue = 1_000_000;

        var catalogue = new Catalogue(Enumerable.Range(0, Goods).Select(RandomGood));
        var request = Markets.Request(catalogue, Enumerable.Range(0, Bidders).Select(RandomBids));
        foreach (var bidder in request.Bidders.Where(_ => rng.Below(3) == 0))
            bidder.Limits.Add(new V1.AllocationLimit { Goods = { "g0", "g1", "g2" }, MaxUnits = 1 + rng.Below(2) });
        return request;

        Good RandomGood(int g) => new($"g{g}", g == 0 ? 2 : 1) { ReservePrice = rng.Below(3) == 0 ? UnitValue : 0 };

        OrBids RandomBids(int bidder) =>
            new([.. Enumerable.Range(0, 1 + rng.Below(3)).Select(_ => RandomGroup(bidder))]);

        XorBids RandomGroup(int bidder) =>
            new([.. Enumerable.Range(0, 1 + rng.Below(2)).Select(_ => RandomBid(bidder))]);

        Report RandomBid(int bidder)
        {
            var size = bidder < LocalBidders ? 1 : 3 + rng.Below(2);
            var goods = rng.Shuffle([.. Enumerable.Range(0, Goods)]).Take(size);
            return new(Bundle.Of(goods), size * UnitValue / 2 + rng.Below(size * UnitValue));
        }
    }
}

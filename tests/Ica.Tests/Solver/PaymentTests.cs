using Google.OrTools.LinearSolver;
using Ica.Core.Models;
using Ica.Solver.Problems;
using LinearSolver = Google.OrTools.LinearSolver.Solver;

namespace Ica.Tests.Solver;

/// <summary>A coalition is a mask over the bidders. What a bidder keeps is its value less its payment.</summary>
public class PaymentTests
{
    private const int Cases = 60;
    private const int Goods = 5;
    private const int Bidders = 7;
    private const int LocalBidders = 4;
    private const int Everyone = (1 << Bidders) - 1;

    [Theory]
    [InlineData(V1.PaymentRule.Vcg, 4, 2)]
    [InlineData(V1.PaymentRule.VcgNearest, 6, 4)]
    public void Two_local_bidders_beat_a_global_one(V1.PaymentRule rule, double first, double second)
    {
        XorBids[] bids = [new([new(Bundle.Of(0), 8)]), new([new(Bundle.Of(1), 6)]), new([new(Bundle.Of(0, 1), 10)])];
        var request = Markets.Request(Catalogue.Of([1, 1]), bids);

        var awards = Awards(request, rule);

        Assert.Equal([first, second, 0], awards.Select(award => Math.Round(award.Payment, 9)));
    }

    [Theory]
    [InlineData(1, false)]
    [InlineData(1e6, false)]
    [InlineData(1e12, false)]
    [InlineData(1, true)]
    public void Payments_agree_with_all_coalitions_enumerated(double moneyUnit, bool withOrBids)
    {
        var casesWithVcgOutsideCore = 0;
        Verify.ForAll(Cases, CheckRandomMarket);
        Assert.InRange(casesWithVcgOutsideCore, 10, Cases);

        void CheckRandomMarket(Rng rng)
        {
            var request = RandomRequest(rng, moneyUnit);
            if (withOrBids)
                JoinNeighbours(request, rng);

            var market = Market.Read(request);
            var worth = WorthOfCoalitions(market, moneyUnit);

            var vcg = Awards(request, V1.PaymentRule.Vcg);
            var core = Awards(request, V1.PaymentRule.VcgNearest);

            var keptAtVcg = Kept(vcg, moneyUnit);
            var keptAtCore = Kept(core, moneyUnit);
            AssertEachKeepsWhatItAdds(keptAtVcg, worth);
            AssertInCore(keptAtCore, worth);
            Assert.All(core, award => Assert.InRange(award.Payment, market.ReservePrice(award.Bundle), award.Value));
            AssertLeastRevenue(keptAtCore, worth);

            double[] towardsVcg = [.. keptAtVcg.Zip(keptAtCore, (atVcg, atCore) => atVcg - atCore)];
            AssertNoneLiesFurther(keptAtCore, towardsVcg, worth);
            if (towardsVcg.Sum() > 1e-6)
                casesWithVcgOutsideCore++;
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Weighted_payments_are_the_nearest_by_reserve_prices(bool withOrBids)
    {
        var casesChangedByWeights = 0;
        Verify.ForAll(3 * Cases, CheckRandomMarket);
        Assert.InRange(casesChangedByWeights, 5, 3 * Cases);

        void CheckRandomMarket(Rng rng)
        {
            var request = RandomRequest(rng, moneyUnit: 1);
            foreach (var good in request.Catalogue.Goods)
                good.ReservePrice = rng.Below(8) / 20.0;
            if (withOrBids)
                JoinNeighbours(request, rng);

            var market = Market.Read(request);
            var worth = WorthOfCoalitions(market, moneyUnit: 1);

            var vcg = Awards(request, V1.PaymentRule.Vcg);
            var weighted = Awards(request, V1.PaymentRule.VcgNearestWeighted);

            double[] reserves = [.. weighted.Select(award => market.ReservePrice(award.Bundle))];
            var cheapest = reserves.Where(reserve => reserve > 0).DefaultIfEmpty(1).Min();
            var extras = weighted.Zip(vcg, (inCore, atVcg) => inCore.Payment - atVcg.Payment);
            double[] towardsVcg = [.. extras.Zip(reserves, (extra, reserve) => extra / Math.Max(cheapest, reserve))];

            var kept = Kept(weighted, moneyUnit: 1);
            AssertInCore(kept, worth);
            AssertLeastRevenue(kept, worth);
            AssertNoneLiesFurther(kept, towardsVcg, worth);
            if (!weighted.SequenceEqual(Awards(request, V1.PaymentRule.VcgNearest)))
                casesChangedByWeights++;
        }
    }

    private static void AssertEachKeepsWhatItAdds(double[] kept, double[] worth)
    {
        for (var i = 0; i < Bidders; i++)
            Assert.Equal(worth[Everyone] - worth[Everyone & ~(1 << i)], kept[i], 1e-9);
    }

    /// <summary>Outsiders together keep no more than they add to a coalition.</summary>
    private static void AssertInCore(double[] kept, double[] worth)
    {
        for (var coalition = 0; coalition <= Everyone; coalition++)
            Assert.True(Outsiders(coalition).Sum(i => kept[i]) <= worth[Everyone] - worth[coalition] + 1e-9);
    }

    private static void AssertLeastRevenue(double[] kept, double[] worth)
    {
        double[] ones = [.. Enumerable.Repeat(1.0, Bidders)];
        Assert.Equal(MaximiseOverCore(ones, leastTotal: 0, worth), kept.Sum(), 1e-7);
    }

    /// <summary>A point of least revenue is the nearest to VCG if no other lies further in that direction.</summary>
    private static void AssertNoneLiesFurther(double[] kept, double[] direction, double[] worth)
    {
        var furthest = MaximiseOverCore(direction, leastTotal: kept.Sum() - 1e-9, worth);
        var reached = direction.Zip(kept, (weight, amount) => weight * amount).Sum();
        Assert.Equal(furthest, reached, 1e-6);
    }

    private static double MaximiseOverCore(double[] weights, double leastTotal, double[] worth)
    {
        using var program = LinearSolver.CreateSolver("GLOP");
        var kept = program.MakeNumVarArray(Bidders, 0, 100);
        for (var coalition = 0; coalition < Everyone; coalition++)
        {
            var keptByOutsiders = Outsiders(coalition).Select(i => kept[i]).ToArray();
            program.Add(keptByOutsiders.Sum() <= worth[Everyone] - worth[coalition]);
        }

        program.Add(kept.Sum() >= leastTotal);
        program.Maximize(kept.Select((amount, i) => amount * weights[i]).ToArray().Sum());

        Assert.Equal(LinearSolver.ResultStatus.OPTIMAL, program.Solve());
        return program.Objective().Value();
    }

    private static V1.SolveRequest RandomRequest(Rng rng, double moneyUnit)
    {
        var catalogue = new Catalogue(Enumerable.Range(0, Goods).Select(RandomGood));
        XorBids[] bids = [.. Enumerable.Range(0, Bidders).Select(RandomBids)];
        return Markets.Request(catalogue, bids);

        Good RandomGood(int g) => new($"g{g}") { ReservePrice = rng.Below(3) == 0 ? 0.3 * moneyUnit : 0 };

        XorBids RandomBids(int bidder) =>
            new([.. Enumerable.Range(0, 1 + rng.Below(2)).Select(_ => RandomBid(bidder))]);

        Report RandomBid(int bidder)
        {
            var goods = rng.Shuffle([.. Enumerable.Range(0, Goods)]);
            var size = bidder < LocalBidders ? 1 : 2 + rng.Below(3);
            return new(Bundle.Of(goods.Take(size)), moneyUnit * size * rng.Uniform(0.5, 1.5));
        }
    }

    /// <summary>Some bidders take over the next one's bids as a second group, and some of those get a limit.</summary>
    private static void JoinNeighbours(V1.SolveRequest request, Rng rng)
    {
        for (var i = 0; i + 1 < Bidders; i += 2 + rng.Below(2))
        {
            var bidder = request.Bidders[i];
            var next = request.Bidders[i + 1];
            bidder.Model.OrBids = new() { Groups = { bidder.Model.XorBids, next.Model.XorBids } };
            next.Model.OrBids = new();
            if (rng.Below(3) == 0)
                bidder.Limits.Add(new V1.AllocationLimit { Goods = { "g0", "g1", "g2" }, MaxUnits = 1 + rng.Below(2) });
        }
    }

    private static double[] WorthOfCoalitions(Market market, double moneyUnit)
    {
        var economies = Enumerable.Range(0, Everyone + 1).Select(coalition => Problem.Of(Members(coalition)));
        return [.. economies.Select(economy => Markets.BruteForce(market, economy) / moneyUnit)];
    }

    private static IEnumerable<int> Members(int coalition) =>
        Enumerable.Range(0, Bidders).Where(i => (coalition & (1 << i)) != 0);

    private static IEnumerable<int> Outsiders(int coalition) => Members(Everyone & ~coalition);

    private static double[] Kept(Award[] awards, double moneyUnit) =>
        [.. awards.Select(award => (award.Value - award.Payment) / moneyUnit)];

    private static Award[] Awards(V1.SolveRequest request, V1.PaymentRule rule)
    {
        request.Problems[0].PaymentRule = rule;
        var solution = Solving.Run(request, default).Solutions[0];
        return [.. solution.Awards.Select(award => award.ToCore())];
    }
}

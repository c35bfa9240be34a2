namespace Ica.Tests.Orchestrator;

public sealed class MlcaTests : ServerTest
{
    public static IEnumerable<object[]> Learners =>
        Choices.Of(typeof(V1.Learner)).Select(learner => new object[] { learner });

    [Theory]
    [MemberData(nameof(Learners))]
    public async Task Mlca_asks_exactly_its_budget_of_new_bundles_and_charges_vcg(V1.Learner learner)
    {
        const int Budget = 15;
        var spec = new V1.AuctionSpec(TestServer.Quick(V1.Mechanism.Mlca)) { Learner = learner, Queries = Budget };

        var auction = await SimulateAsync(spec);

        // The catalogue learner stops asking about useless bands, which leaves the first three bidders few bundles.
        var biddersWithFewBundles = learner == V1.Learner.Catalogue ? 3 : 0;
        foreach (var bidder in auction.Bidders.Skip(biddersWithFewBundles))
        {
            var queriesPerRound = auction.Rounds.Select(round => round.Queries[bidder].Queries.Count);
            var bundles = auction.Reports(bidder).Select(report => report.Bundle).Distinct();
            Assert.Equal([6, 4, 4, 1], queriesPerRound);
            Assert.Equal(Budget, bundles.Count(bundle => !bundle.IsEmpty));
        }

        Verify.Close(auction.Solve(auction.Reports).Value, auction.Welfare);
        foreach (var bidder in auction.Bidders)
            Assert.Equal(VcgPayment(auction, bidder), auction.Awards[bidder].Payment, tolerance: 1e-6);
    }

    private static double VcgPayment(Transcript auction, int payer)
    {
        var othersWithout = auction.Solve(bidder => bidder == payer ? [] : auction.Reports(bidder)).Value;
        var othersWith = auction.Welfare - auction.Awards[payer].Value;
        return othersWithout - othersWith;
    }
}

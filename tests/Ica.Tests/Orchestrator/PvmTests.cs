namespace Ica.Tests.Orchestrator;

public sealed class PvmTests : ServerTest
{
    /// <summary>Economies are named by their absent bidder, and the main economy has none.</summary>
    private const int MainEconomy = -1;

    [Theory]
    [InlineData(V1.InitialBids.Shared, V1.PaymentRule.Pvm, 6, 6)]
    [InlineData(V1.InitialBids.PerEconomy, V1.PaymentRule.PvmFloored, 35, 42)]
    public async Task Queries_and_payments_follow_the_paper(
        V1.InitialBids initialBids,
        V1.PaymentRule rule,
        int leastOpeningQueries,
        int mostOpeningQueries
    )
    {
        var spec = new V1.AuctionSpec(TestServer.Quick()) { InitialBids = initialBids, PaymentRule = rule };

        var auction = await SimulateAsync(spec);
        var measured = await Server.MeasureAsync(auction.Id);

        AssertEveryEconomyKeepsItsBudget(auction, spec);
        AssertTheBestEconomyWins(auction);
        foreach (var bidder in auction.Bidders)
        {
            var asked = auction.Queries(bidder).Select(query => query.Bundle).ToArray();
            var openingQueries = auction.Rounds[0].Queries[bidder].Queries;
            Assert.Equal(asked.Length, asked.Distinct().Count());
            Assert.Equal(asked.Length, measured.Bidders[bidder].Queries);
            Assert.InRange(openingQueries.Count, leastOpeningQueries, mostOpeningQueries);
            Assert.Equal(ExpectedPayment(auction, bidder, rule), auction.Awards[bidder].Payment, tolerance: 1e-6);
        }
    }

    [Fact]
    public async Task The_outcome_does_not_depend_on_the_number_of_cores()
    {
        await using var one = await TestServer.StartAsync(settings => settings with { Workers = 1, ParallelCalls = 1 });
        await using var many = await TestServer.StartAsync(settings =>
            settings with
            {
                Workers = 2,
                ParallelCalls = 5,
                QueueLength = 1,
            }
        );
        var spec = TestServer.Quick();
        spec.Simulation.Disclosure = V1.Disclosure.Anonymous; // 29 items, so the search method runs.

        var onOne = new Transcript(await one.RunAsync(spec));
        var onMany = new Transcript(await many.RunAsync(spec));

        Assert.Equal(onOne.QueryLists, onMany.QueryLists);
        Assert.Equal(onOne.Awards, onMany.Awards);
    }

    [Fact]
    public async Task Allocation_limits_bind_every_query()
    {
        // In GSVM a regional bidder may win four goods, and the national bidder only goods of the national circle.
        const int NationalBidder = 6;
        const int MostRegionalGoods = 4;
        const int LastNationalGood = 11;
        var spec = new V1.AuctionSpec
        {
            Simulation = new() { Domain = V1.Domain.Gsvm, Seed = 2 },
            Learner = V1.Learner.SvrQuadratic,
            Queries = 8,
            InitialQueries = 6,
        };

        var auction = await SimulateAsync(spec);

        var regionalQueries = auction.Bidders[..NationalBidder].SelectMany(auction.Queries);
        var nationalQueries = auction.Queries(NationalBidder);
        Assert.All(regionalQueries, query => Assert.InRange(query.Bundle.Goods.Count, 1, MostRegionalGoods));
        Assert.All(nationalQueries, query => Assert.InRange(query.Bundle.Goods.Max(), 0, LastNationalGood));
    }

    private static void AssertEveryEconomyKeepsItsBudget(Transcript auction, V1.AuctionSpec spec)
    {
        const int Bidders = 7;
        const int SeatsInMarginalEconomies = Bidders * (Bidders - 1);

        var elicited = Elicited(auction);
        Assert.Equal(Bidders + SeatsInMarginalEconomies, elicited.Count);
        Assert.All(elicited, bundles => Assert.InRange(bundles.Count(), spec.InitialQueries, spec.Queries));
    }

    private static void AssertTheBestEconomyWins(Transcript auction)
    {
        var economies = auction.Bidders.Append(MainEconomy);
        Verify.Close(economies.Max(economy => BestWelfare(auction, economy)), auction.Welfare);
    }

    private static double ExpectedPayment(Transcript auction, int bidder, V1.PaymentRule rule)
    {
        var othersWithout = BestWelfare(auction, economy: bidder);
        var othersWith = auction.Welfare - auction.Awards[bidder].Value;

        var payment = othersWithout - othersWith;
        return rule == V1.PaymentRule.Pvm ? payment : Math.Max(0, payment);
    }

    /// <summary>The best total of the reports that one economy elicited.</summary>
    private static double BestWelfare(Transcript auction, int economy)
    {
        var elicited = Elicited(auction);
        return auction.Solve(ReportsInEconomy).Value;

        IEnumerable<Report> ReportsInEconomy(int bidder)
        {
            var bundles = elicited[new Seat(economy, bidder)];
            return auction.Reports(bidder).Where(report => bundles.Contains(report.Bundle));
        }
    }

    private static ILookup<Seat, Bundle> Elicited(Transcript auction)
    {
        var entries = auction.Rounds.SelectMany(round => round.EconomyBundles);
        return entries.ToLookup(SeatOf, entry => entry.Bundle.ToCore());
    }

    private static Seat SeatOf(V1.EconomyBundle entry) =>
        new(entry.HasAbsentBidder ? entry.AbsentBidder : MainEconomy, entry.Bidder);

    /// <summary>One bidder in one economy.</summary>
    private sealed record Seat(int Economy, int Bidder);
}

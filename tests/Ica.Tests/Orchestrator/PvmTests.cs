namespace Ica.Tests.Orchestrator;

public class PvmTests
{
    [Theory]
    [InlineData(V1.InitialBids.Shared, V1.PaymentRule.Pvm)]
    [InlineData(V1.InitialBids.PerEconomy, V1.PaymentRule.PvmFloored)]
    public async Task Queries_and_payments_follow_the_paper(V1.InitialBids initial, V1.PaymentRule rule)
    {
        await using var server = await TestServer.StartAsync();
        var events = await server.RunAsync(new(TestServer.Quick()) { InitialBids = initial, PaymentRule = rule });
        var auction = new Transcript(events);
        var measured = await server.Client.Experiments.MeasureAuctionAsync(
            new() { AuctionId = events[0].Created.AuctionId }
        );
        var elicited = auction
            .Rounds.SelectMany(round => round.EconomyBundles)
            .ToLookup(
                entry => (Absent: entry.HasAbsentBidder ? entry.AbsentBidder : -1, entry.Bidder),
                entry => entry.Bundle.ToCore()
            );
        Assert.Equal(7 + 7 * 6, elicited.Count);
        Assert.All(elicited, bundles => Assert.InRange(bundles.Count(), 6, 14));

        double Best(int absent) =>
            auction.Solve(i => auction.Reports(i).Where(report => elicited[(absent, i)].Contains(report.Bundle))).Value;
        var welfare = auction.Awards.Sum(award => award.Value);
        Verify.Close(auction.Bidders.Append(-1).Max(Best), welfare);
        foreach (var (i, award) in auction.Awards.Index())
        {
            var asked = auction.Queries(i).Select(query => query.Bundle).ToArray();
            Assert.Equal(asked.Length, asked.Distinct().Count());
            Assert.Equal(asked.Length, measured.Bidders[i].Queries);
            Assert.InRange(
                auction.Rounds[0].Queries[i].Queries.Count,
                initial == V1.InitialBids.Shared ? 6 : 35,
                initial == V1.InitialBids.Shared ? 6 : 42
            );
            var payment = Best(i) - (welfare - award.Value);
            Assert.Equal(rule == V1.PaymentRule.Pvm ? payment : Math.Max(0, payment), award.Payment, 1e-6);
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
        var (first, second) = (new Transcript(await one.RunAsync(spec)), new Transcript(await many.RunAsync(spec)));
        Assert.Equal(first.Rounds.SelectMany(round => round.Queries), second.Rounds.SelectMany(round => round.Queries));
        Assert.Equal(first.Awards, second.Awards);
    }

    [Fact]
    public async Task Allocation_limits_bind_every_query()
    {
        await using var server = await TestServer.StartAsync();
        var auction = new Transcript(
            await server.RunAsync(
                new()
                {
                    Simulation = new() { Domain = V1.Domain.Gsvm, Seed = 2 },
                    Learner = V1.Learner.SvrQuadratic,
                    Queries = 8,
                    InitialQueries = 6,
                }
            )
        );
        Assert.All(auction.Bidders[..6].SelectMany(auction.Queries), query =>
            Assert.InRange(query.Bundle.Goods.Count, 1, 4)
        );
        Assert.All(auction.Queries(6), query => Assert.InRange(query.Bundle.Goods.Max(), 0, 11));
    }
}

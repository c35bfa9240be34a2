using Grpc.Core;

namespace Ica.Tests.Orchestrator;

public sealed class MechanismTests : IAsyncLifetime
{
    private TestServer server;

    public static IEnumerable<object[]> Learners =>
        Choices.Of(typeof(V1.Learner)).Select(learner => new object[] { learner });

    public async Task InitializeAsync() => server = await TestServer.StartAsync();

    public async Task DisposeAsync() => await server.DisposeAsync();

    [Theory]
    [MemberData(nameof(Learners))]
    public async Task Mlca_asks_exactly_its_budget_of_new_bundles_and_charges_vcg(V1.Learner learner)
    {
        var auction = new Transcript(
            await server.RunAsync(new(TestServer.Quick(V1.Mechanism.Mlca)) { Learner = learner, Queries = 15 })
        );

        // The catalogue learner stops asking about useless bands, which leaves the first three bidders few bundles.
        var unrestricted = auction.Bidders[(learner == V1.Learner.Catalogue ? 3 : 0)..];
        Assert.All(unrestricted, i =>
            Assert.Equal([6, 4, 4, 1], auction.Rounds.Select(round => round.Queries[i].Queries.Count))
        );
        Assert.All(unrestricted, i =>
            Assert.Equal(
                15,
                auction.Reports(i).Select(report => report.Bundle).Where(bundle => !bundle.IsEmpty).Distinct().Count()
            )
        );
        var welfare = auction.Awards.Sum(award => award.Value);
        Verify.Close(auction.Solve(auction.Reports).Value, welfare);
        foreach (var (i, award) in auction.Awards.Index())
            Assert.Equal(
                auction.Solve(j => j == i ? [] : auction.Reports(j)).Value - (welfare - award.Value),
                award.Payment,
                1e-6
            );
    }

    /// <summary>The figures are those of Soumalias, Weissteiner, Heiss and Seuken (2024).</summary>
    [Theory]
    [InlineData(101, 0.9322059067671289)]
    [InlineData(102, 0.8696043579761624)]
    public async Task The_clock_auction_repeats_published_results(long seed, double efficiency)
    {
        var losses = new List<double>();
        foreach (
            var supplementary in new[]
            {
                V1.SupplementaryBids.Clock,
                V1.SupplementaryBids.Raised,
                V1.SupplementaryBids.ProfitMax,
            }
        )
        {
            var events = await server.RunAsync(
                new()
                {
                    Simulation = new() { Domain = V1.Domain.Gsvm, Seed = seed },
                    Mechanism = V1.Mechanism.Cca,
                    SupplementaryBids = supplementary,
                }
            );
            Verify.Close(1.6 * 3.6171889172222533, events[0].Created.Spec.StartPrices[0]);
            var measured = await server.Client.Experiments.MeasureAuctionAsync(
                new() { AuctionId = events[0].Created.AuctionId }
            );
            losses.Add(Math.Round(1 - measured.Welfare / measured.OptimalWelfare, 9));
        }

        Verify.Close(1 - efficiency, losses[0]);
        Assert.Equal(losses.OrderDescending(), losses);
        Assert.True(losses[2] < losses[0]);
    }

    [Fact]
    public async Task The_supplementary_round_holds_a_bidder_to_what_its_demands_revealed()
    {
        var spec = new V1.AuctionSpec(Sale.Spec(V1.Mechanism.Cca, 2))
        {
            PriceIncrement = 1,
            PaymentRule = V1.PaymentRule.VcgNearest,
        };
        await using var sale = await Sale.CreateAsync(server.Client, server.Address, spec);
        V1.Submission Bids(int round, params Report[] bids) =>
            new() { Round = round, Bids = { bids.Select(bid => bid.ToMessage()) } };
        foreach (var (round, wanted) in new[] { (1, 1), (2, 2) })
        {
            // Both want lot 1 at a price of 1. At 2, the second moves to lot 2.
            Assert.Equal([1, round, 1, 1], (await sale.RoundAsync(0, round)).Queries[0].Prices.Amounts);
            await Verify.FailsAsync(StatusCode.InvalidArgument, () =>
                sale.SubmitAsync(0, Bids(round, new Report(Bundle.Of(0), 5)))
            );
            foreach (var (i, good) in new[] { (0, 1), (1, wanted) })
                await sale.SubmitAsync(
                    i,
                    new()
                    {
                        Round = round,
                        Confirm = true,
                        Answers =
                        {
                            new V1.Answer { QueryId = round, Demand = Bundle.Of(good).ToMessage() },
                        },
                    }
                );
        }

        Assert.True((await sale.RoundAsync(1, 3)).Supplementary);
        var refusal = await Verify.FailsAsync(StatusCode.InvalidArgument, () =>
            sale.SubmitAsync(1, Bids(3, new(Bundle.Of(2), 10), new(Bundle.Of(1), 12)))
        );
        Assert.Contains("above its cap of 11, which your demand in round 2 reveals", refusal.Status.Detail);
        await Verify.FailsAsync(StatusCode.InvalidArgument, () =>
            sale.SubmitAsync(0, Bids(3, new Report(Bundle.Of(1), 1.5)))
        ); // Below its clock bid.
        await sale.SubmitAsync(1, Bids(3, new(Bundle.Of(2), 10), new(Bundle.Of(1), 10.5)));
        Assert.Equal(
            [new(Bundle.Of(1), 2, 1.5), new Award(Bundle.Of(2), 10, 1)],
            (await sale.BidAllAsync()).Select(award => award.ToCore())
        );
    }

    [Theory]
    [InlineData(V1.Mechanism.Mlca)]
    [InlineData(V1.Mechanism.Cca)]
    [InlineData(V1.Mechanism.Joint)]
    public async Task Remote_and_simulated_bidders_mix(V1.Mechanism mechanism)
    {
        var spec = Sale.Spec(mechanism, 2);
        spec.Bidders.Add(new V1.Bidder { Name = "machine", Simulated = new() });
        await using var sale = await Sale.CreateAsync(server.Client, server.Address, spec);
        var awards = await sale.BidAllAsync();
        Assert.Contains(awards, award => award.Value > 0);
        Assert.All(awards.Index(), entry =>
            Assert.InRange(
                entry.Item.Payment,
                entry.Item.Bundle.ToCore().Lots.Sum(lot => lot.Count),
                Sale.Truth(entry.Index, entry.Item.Bundle.ToCore())
            )
        );
        Assert.NotEmpty(new Transcript(await server.EventsAsync(sale.Id)).Submissions(2));
    }

    [Fact]
    public async Task Noise_and_misreports_change_answers_but_not_the_true_values_that_measure_them()
    {
        var spec = new V1.AuctionSpec(TestServer.Quick(V1.Mechanism.Mlca)) { Queries = 6 };
        var honest = new Transcript(await server.RunAsync(spec));
        var events = await server.RunAsync(
            new(spec)
            {
                Noise = 0.02,
                Misreport = new() { Bidder = 6, Factor = 3 },
            }
        );
        var distorted = new Transcript(events);
        double[] Ratios(int i) =>
            [.. distorted.Reports(i).Zip(honest.Reports(i), (said, truth) => said.Value / truth.Value)];
        Assert.All(Ratios(5), ratio => Assert.InRange(Math.Abs(ratio - 1), 1e-9, 0.1));
        Assert.All(Ratios(6), ratio => Assert.InRange(ratio, 2.7, 3.3));
        var measured = await server.Client.Experiments.MeasureAuctionAsync(
            new() { AuctionId = events[0].Created.AuctionId }
        );
        Assert.Equal(
            honest.Reports(6).Single(report => report.Bundle.Equals(distorted.Awards[6].Bundle)).Value,
            measured.Bidders[6].Award.Value
        );
    }

    [Fact]
    public async Task A_report_pairs_our_runs_with_published_ones()
    {
        using var scratch = new Scratch();
        var published = scratch.Write(
            "published.csv",
            "Domain;Mechanism;Seed;Efficiency\nGSVM;theirs;101;0,9322059067671289\nGSVM;theirs;102;0,5\nGSVM;theirs;7;1\n"
        );
        var run = await Command.RunAsync(
            $"experiment efficiency --domain gsvm --mechanism cca --seeds 101-103 --server {server.Address} --published",
            published,
            "--out",
            scratch["out"]
        );
        Assert.Matches(@"theirs +2 +9\.909 +28\.390 +1 ", run.Succeeded().Output);
    }
}

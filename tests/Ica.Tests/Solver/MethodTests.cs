using Google.Protobuf.WellKnownTypes;
using Ica.Core.Models;
using Ica.Core.Numerics;
using Ica.Core.Tables;
using Ica.Solver.Problems;
using Ica.Solver.Search;
using Ica.Solver.Table;

namespace Ica.Tests.Solver;

public class MethodTests
{
    [Theory]
    [InlineData("network", V1.Method.Table, V1.Tightening.Interval)]
    [InlineData("network", V1.Method.Mip, V1.Tightening.None)]
    [InlineData("network", V1.Method.Mip, V1.Tightening.Interval)]
    [InlineData("network", V1.Method.Mip, V1.Tightening.Lp)]
    [InlineData("network", V1.Method.Search, V1.Tightening.Interval)]
    [InlineData("monotone", V1.Method.Table, V1.Tightening.Interval)]
    [InlineData("monotone", V1.Method.Mip, V1.Tightening.Interval)]
    [InlineData("monotone", V1.Method.Search, V1.Tightening.Interval)]
    [InlineData("quadratic", V1.Method.Table, V1.Tightening.Interval)]
    [InlineData("quadratic", V1.Method.Mip, V1.Tightening.Interval)]
    [InlineData("quadratic", V1.Method.Search, V1.Tightening.Interval)]
    [InlineData("kernel", V1.Method.Table, V1.Tightening.Interval)]
    [InlineData("kernel", V1.Method.Search, V1.Tightening.Interval)]
    [InlineData("packages", V1.Method.Table, V1.Tightening.Interval)]
    [InlineData("packages", V1.Method.Search, V1.Tightening.Interval)]
    [InlineData("bids", V1.Method.Auto, V1.Tightening.Interval)]
    [InlineData("bids", V1.Method.Mip, V1.Tightening.Interval)]
    public void Every_method_finds_what_brute_force_finds(string kind, V1.Method method, V1.Tightening tightening) =>
        Verify.ForAll(80, rng =>
        {
            var request = Markets.Random(kind, rng);
            request.Settings = new() { Method = method, Tightening = tightening };
            var market = Market.Read(request);
            var problem = Problem.Read(request.Problems[0], market);
            var (expected, solution) = (
                Markets.BruteForce(market, problem),
                Solving.Run(request, default).Solutions[0]
            );
            if (double.IsNegativeInfinity(expected))
            {
                Assert.Empty(solution.Awards);
                Assert.Equal(
                    method == V1.Method.Search ? V1.Termination.WorkLimit : V1.Termination.Infeasible,
                    solution.Termination
                );
                return;
            }

            Verify.Close(expected, solution.Value, 1e-5);
            Assert.Equal(
                method == V1.Method.Search && problem.Economy.Length > 0
                    ? V1.Termination.WorkLimit
                    : V1.Termination.Optimal,
                solution.Termination
            );
        });

    [Fact]
    public void Price_pruning_agrees_with_the_dynamic_programme_on_larger_catalogues() => Verify.ForAll(30, rng =>
        {
            var catalogue = Catalogue.Of(Enumerable.Range(0, 10).Select(_ => rng.Below(5) == 0 ? 2 : 1));
            var market = Market.Read(
                Markets.Request(
                    catalogue,
                    Enumerable.Range(0, 5).Select(_ => Markets.Network(10, rng, width: 24)).ToArray()
                )
            );
            var problem = Problem.Of(Enumerable.Range(0, 5));
            using var arena = new Arena();
            using var budget = new Budget(null, default);
            var (pruned, programme) = (
                new TableMethod(market, arena, Ica.Hosting.JobCores.OwnOnly).Solve(problem, budget),
                new TableMethod(market, arena, Ica.Hosting.JobCores.OwnOnly) { WorkLimit = 0 }.Solve(problem, budget)
            );
            Verify.Close(market.Surplus(problem, programme.Bundles), market.Surplus(problem, pruned.Bundles), 1e-5);
        });

    [Fact]
    public void Both_vector_widths_give_the_forward_pass() => Verify.ForAll(20, rng =>
        {
            var space = new BundleSpace([2, 1, 3, 1, 1, 4, 1, 2]);
            var network = Markets.Network(8, rng, width: 40);
            using var arena = new Arena();
            var (wide, portable) = (new float[space.Size], new float[space.Size]);
            Tabulation.Fill<WideLanes>(network, space, wide, arena, default);
            Tabulation.Fill<PortableLanes>(network, space, portable, arena, default);
            foreach (var index in Enumerable.Range(0, 30).Select(_ => rng.Below(space.Size)))
            {
                var bundle = space.BundleAt(index);
                Walker[] walkers =
                [
                    new NetworkWalker<WideLanes>(network, arena),
                    new NetworkWalker<PortableLanes>(network, arena),
                ];
                foreach (var walker in walkers)
                    walker.Reset();
                Assert.All(
                    [
                        wide[index],
                        portable[index],
                        .. walkers.Select(walker =>
                            walker.Try([.. bundle.Lots.Select(lot => new Change(lot.Good, lot.Count))])
                        ),
                    ],
                    value => Verify.Close(network.Value(bundle), value, 1e-4)
                );
            }
        });

    [Fact]
    public void Search_gets_a_proof_from_the_mip_when_asked() => Verify.ForAll(10, rng =>
        {
            var catalogue = Markets.Catalogue(rng);
            var request = Markets.Request(
                catalogue,
                [Markets.Network(catalogue.Count, rng), Markets.Network(catalogue.Count, rng)]
            );
            request.Settings = new()
            {
                Method = V1.Method.Search,
                Prove = true,
                Effort = 0.01,
            };
            var solution = Solving.Run(request, default).Solutions[0];
            Assert.Equal(V1.Termination.Optimal, solution.Termination);
            Verify.Close(Markets.BruteForce(Market.Read(request), Problem.Of([0, 1])), solution.Value, 1e-5);
        });

    [Theory]
    [InlineData(V1.Method.Mip)]
    [InlineData(V1.Method.Table)]
    [InlineData(V1.Method.Search)]
    public void A_time_limit_is_a_result_and_cancellation_is_not(V1.Method method)
    {
        var request = Markets.Hard(method);
        var delay = TimeSpan.FromMilliseconds(method == V1.Method.Mip ? 1000 : 50);
        request.Settings.TimeLimit = TimeSpan.FromHours(1).ToDuration();
        using var cancel = new CancellationTokenSource(delay);
        Assert.ThrowsAny<OperationCanceledException>(() => Solving.Run(request, cancel.Token));

        request.Settings.TimeLimit = delay.ToDuration();
        Assert.Equal(V1.Termination.TimeLimit, Solving.Run(request, default).Solutions[0].Termination);
    }

    [Fact]
    public void Tied_bids_are_decided_by_the_seed_whatever_the_method()
    {
        // 0.1 + 0.2 is not 0.3 in binary, but it is a tie in money.
        var request = Markets.Request(
            Catalogue.Of([1, 1]),
            [
                new XorBids([new(Bundle.Of(0), 0.1)]),
                new XorBids([new(Bundle.Of(1), 0.2)]),
                new XorBids([new(Bundle.Of(0, 1), 0.3)]),
            ]
        );
        var packageWins = Enumerable
            .Range(0, 40)
            .Count(seed =>
            {
                (request.Seed, request.Settings.Method) = (seed, V1.Method.Auto);
                var awards = Solving.Run(request, default).Solutions[0].Awards;
                request.Settings.Method = V1.Method.Mip;
                Assert.Equal(awards, Solving.Run(request, default).Solutions[0].Awards);
                return awards[2].Value > 0;
            });
        Assert.InRange(packageWins, 1, 39);
    }

    [Fact]
    public void One_cent_decides_among_bids_of_a_hundred_billion()
    {
        var request = Markets.Request(
            Catalogue.Of([1, 1]),
            [
                new XorBids([new(Bundle.Of(0), 1e11)]),
                new XorBids([new(Bundle.Of(1), 1e11)]),
                new XorBids([new(Bundle.Of(0, 1), 2e11 + 0.01)]),
            ]
        );
        for (request.Seed = 0; request.Seed < 10; request.Seed++)
            Assert.Equal(2e11 + 0.01, Solving.Run(request, default).Solutions[0].Awards[2].Value);
    }

    [Theory]
    [InlineData(3, 1f, "bidders[0].model.network.layers[0].weights: 1 units with 2 inputs need 2 weights, not 3")]
    [InlineData(2, float.NaN, "bidders[0].model.network.layers[0].weights[0]: must be a finite number")]
    public void A_bad_network_is_named(int weights, float weight, string message)
    {
        var request = Markets.Request(
            Catalogue.Of([1, 1]),
            [new Network([new([.. Enumerable.Repeat(weight, weights)], [0], [])])]
        );
        Assert.StartsWith(message, Assert.Throws<InputException>(() => Solving.Run(request, default)).Message);
    }
}

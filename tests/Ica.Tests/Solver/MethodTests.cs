using Google.Protobuf.WellKnownTypes;
using Ica.Core.Models;
using Ica.Core.Numerics;
using Ica.Core.Tables;
using Ica.Hosting;
using Ica.Solver.Problems;
using Ica.Solver.Search.Walkers;
using Ica.Solver.Table;

namespace Ica.Tests.Solver;

public class MethodTests
{
    private const double SinglePrecision = 1e-5;

    /// <summary>Its position in <see cref="TwoSinglesAgainstAPackage"/>.</summary>
    private const int PackageBidder = 2;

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
    [InlineData("or-bids", V1.Method.Auto, V1.Tightening.Interval)]
    [InlineData("or-bids", V1.Method.Mip, V1.Tightening.Interval)]
    [InlineData("skip", V1.Method.Table, V1.Tightening.Interval)]
    [InlineData("skip", V1.Method.Mip, V1.Tightening.Interval)]
    [InlineData("skip", V1.Method.Search, V1.Tightening.Interval)]
    public void Every_method_finds_what_brute_force_finds(string kind, V1.Method method, V1.Tightening tightening) =>
        Verify.ForAll(80, rng =>
        {
            var request = Markets.Random(kind, rng);
            request.Settings = new() { Method = method, Tightening = tightening };
            var market = Market.Read(request);
            var problem = Problem.Read(request.Problems[0], market);
            var optimum = Markets.BruteForce(market, problem);

            var solution = Solve(request);

            var isSearched = method == V1.Method.Search;
            if (double.IsNegativeInfinity(optimum))
            {
                Assert.Empty(solution.Awards);
                Assert.Equal(isSearched ? V1.Termination.WorkLimit : V1.Termination.Infeasible, solution.Termination);
            }
            else
            {
                var isProved = !isSearched || problem.Economy.Length == 0;
                Verify.Close(optimum, solution.Value, SinglePrecision);
                Assert.Equal(isProved ? V1.Termination.Optimal : V1.Termination.WorkLimit, solution.Termination);
            }
        });

    [Fact]
    public void Price_pruning_agrees_with_the_dynamic_programme_on_larger_catalogues() => Verify.ForAll(30, rng =>
        {
            const int Goods = 10;
            const int Bidders = 5;
            var catalogue = Catalogue.Of(Enumerable.Range(0, Goods).Select(_ => rng.Below(5) == 0 ? 2 : 1));
            Network[] networks = [.. Enumerable.Range(0, Bidders).Select(_ => Markets.Network(Goods, rng, width: 24))];
            var market = Market.Read(Markets.Request(catalogue, networks));
            var problem = Problem.Of(Enumerable.Range(0, Bidders));
            using var arena = new Arena();
            using var budget = new Budget(null, default);

            var pruned = new TableMethod(market, arena, JobCores.OwnOnly).Solve(problem, budget);
            var unpruned = new TableMethod(market, arena, JobCores.OwnOnly) { WorkLimit = 0 }.Solve(problem, budget);

            var optimum = market.Surplus(problem, unpruned.Bundles);
            Verify.Close(optimum, market.Surplus(problem, pruned.Bundles), SinglePrecision);
        });

    [Fact]
    public void Both_vector_widths_give_the_forward_pass()
    {
        Verify.ForAll(20, TablesAndWalkersGiveTheForwardPass<WideLanes>);
        Verify.ForAll(20, TablesAndWalkersGiveTheForwardPass<PortableLanes>);
    }

    [Fact]
    public void Search_gets_a_proof_from_the_mip_when_asked() => Verify.ForAll(10, rng =>
        {
            var catalogue = Markets.Catalogue(rng);
            Network[] networks = [Markets.Network(catalogue.Count, rng), Markets.Network(catalogue.Count, rng)];
            var request = Markets.Request(catalogue, networks);
            request.Settings = new()
            {
                Method = V1.Method.Search,
                Prove = true,
                Effort = 0.01,
            };
            var optimum = Markets.BruteForce(Market.Read(request), Problem.Of([0, 1]));

            var solution = Solve(request);

            Assert.Equal(V1.Termination.Optimal, solution.Termination);
            Verify.Close(optimum, solution.Value, SinglePrecision);
        });

    [Theory]
    [InlineData(V1.Method.Mip)]
    [InlineData(V1.Method.Table)]
    [InlineData(V1.Method.Search)]
    public void A_time_limit_is_a_result(V1.Method method)
    {
        var request = Markets.Hard(method);
        request.Settings.TimeLimit = TimeToGetGoing(method).ToDuration();

        var solution = Solve(request);

        Assert.Equal(V1.Termination.TimeLimit, solution.Termination);
    }

    [Theory]
    [InlineData(V1.Method.Mip)]
    [InlineData(V1.Method.Table)]
    [InlineData(V1.Method.Search)]
    public void Cancellation_is_not_a_result(V1.Method method)
    {
        var request = Markets.Hard(method);
        request.Settings.TimeLimit = TimeSpan.FromHours(1).ToDuration();
        using var cancel = new CancellationTokenSource(TimeToGetGoing(method));

        Assert.ThrowsAny<OperationCanceledException>(() => Solving.Run(request, cancel.Token));
    }

    [Fact]
    public void Tied_bids_are_decided_by_the_seed_whatever_the_method()
    {
        const int Seeds = 40;

        // 0.1 + 0.2 is not 0.3 in binary, but it is a tie in money.
        var request = TwoSinglesAgainstAPackage(first: 0.1, second: 0.2, package: 0.3);

        var packageWins = 0;
        for (var seed = 0; seed < Seeds; seed++)
        {
            request.Seed = seed;
            request.Settings.Method = V1.Method.Auto;
            var awards = Solve(request).Awards;
            request.Settings.Method = V1.Method.Mip;
            var mipAwards = Solve(request).Awards;

            Assert.Equal(awards, mipAwards);
            if (awards[PackageBidder].Value > 0)
                packageWins++;
        }

        Assert.InRange(packageWins, 1, Seeds - 1);
    }

    [Fact]
    public void One_cent_decides_among_bids_of_a_hundred_billion()
    {
        const int Seeds = 10;
        const double PackageBid = 2e11 + 0.01;
        var request = TwoSinglesAgainstAPackage(first: 1e11, second: 1e11, PackageBid);

        for (var seed = 0; seed < Seeds; seed++)
        {
            request.Seed = seed;
            var awards = Solve(request).Awards;

            Assert.Equal(PackageBid, awards[PackageBidder].Value);
        }
    }

    [Theory]
    [InlineData(3, 1f, "bidders[0].model.network.layers[0].weights: 1 units with 2 inputs need 2 weights, not 3")]
    [InlineData(2, float.NaN, "bidders[0].model.network.layers[0].weights[0]: must be a finite number")]
    public void A_bad_network_is_named(int weights, float weight, string message)
    {
        var layer = new Layer([.. Enumerable.Repeat(weight, weights)], Biases: [0], Cutoffs: []);
        var request = Markets.Request(Catalogue.Of([1, 1]), [new Network([layer])]);

        var error = Assert.Throws<InputException>(() => Solve(request));

        Assert.StartsWith(message, error.Message);
    }

    private static V1.Solution Solve(V1.SolveRequest request) => Solving.Run(request, default).Solutions[0];

    private static TimeSpan TimeToGetGoing(V1.Method method) =>
        TimeSpan.FromMilliseconds(method == V1.Method.Mip ? 1000 : 50);

    private static V1.SolveRequest TwoSinglesAgainstAPackage(double first, double second, double package)
    {
        Report[] bids = [new(Bundle.Of(0), first), new(Bundle.Of(1), second), new(Bundle.Of(0, 1), package)];
        return Markets.Request(Catalogue.Of([1, 1]), bids.Select(bid => new XorBids([bid])));
    }

    private static void TablesAndWalkersGiveTheForwardPass<T>(Rng rng)
        where T : struct, ILanes<T>
    {
        const int SampledBundles = 30;
        const double Tolerance = 1e-4;
        var space = new BundleSpace([2, 1, 3, 1, 1, 4, 1, 2]);
        var network = Markets.Network(space.Units.Length, rng, width: 40);
        var table = new float[space.Size];
        using var arena = new Arena();

        new NetworkTabulation<T>(network, space, arena).Fill(table, default);

        for (var sample = 0; sample < SampledBundles; sample++)
        {
            var index = rng.Below(space.Size);
            var bundle = space.BundleAt(index);
            var walker = new NetworkWalker<T>(network, arena);
            walker.Reset();
            var walked = walker.Try([.. bundle.Lots.Select(lot => new Change(lot.Good, lot.Count))]);

            Verify.Close(network.Value(bundle), table[index], Tolerance);
            Verify.Close(network.Value(bundle), walked, Tolerance);
        }
    }
}

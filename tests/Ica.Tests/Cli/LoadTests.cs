using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using Ica.Cli.Load;
using Ica.Core.Models;
using Ica.Hosting;
using Ica.Solver.Problems;

namespace Ica.Tests.Cli;

public class LoadTests
{
    /// <summary>Good 0 to the first bidder for 3, and good 1 to the second for 2.</summary>
    private const double SmallOptimum = 5;

    private static readonly V1.SolveRequest Small = Markets.Request(
        Catalogue.Of([1, 1]),
        [new XorBids([new(Bundle.Of(0), 3), new(Bundle.Of(0, 1), 4)]), new XorBids([new(Bundle.Of(1), 2)])]
    );

    [Fact]
    public async Task The_excess_is_refused_with_a_hint_and_a_cancelled_call_frees_its_core()
    {
        await using var server = await TestServer.StartAsync(settings =>
            settings with
            {
                Workers = 2,
                QueueLength = 0,
            }
        );
        var solver = server.Client.Solver;
        var trainer = server.Client.Trainer;
        var endless = Markets.Hard(V1.Method.Mip);
        endless.Settings.TimeLimit = TimeSpan.FromHours(1).ToDuration();

        // One long MIP does not starve a small problem.
        using var onFirstCore = solver.SolveAsync(endless);
        await Task.Delay(TimeSpan.FromSeconds(0.5));
        var besideOneMip = await solver.SolveAsync(Small);
        Assert.Equal(SmallOptimum, besideOneMip.Solutions[0].Value);

        // Two leave no core for either service.
        using var onSecondCore = solver.SolveAsync(endless);
        await Task.Delay(TimeSpan.FromSeconds(1));
        var refusal = await Verify.FailsAsync(StatusCode.ResourceExhausted, async () => await solver.SolveAsync(Small));
        Assert.NotNull(Errors.RetryHint(refusal));
        await Verify.FailsAsync(StatusCode.ResourceExhausted, async () => await trainer.TrainAsync(new()));

        // Disposing of a call cancels it.
        onSecondCore.Dispose();
        var afterCancel = await server.Client.CallAsync(options => solver.SolveAsync(Small, options), default);
        Assert.Equal(SmallOptimum, afterCancel.Solutions[0].Value);
    }

    [Fact]
    public async Task Input_beyond_a_limit_is_refused_by_name()
    {
        await using var server = await TestServer.StartAsync();
        var solver = server.Client.Solver;
        var tooManyGoods = Catalogue.Of(Enumerable.Repeat(1, Limits.Goods + 1));
        var request = new V1.SolveRequest(Small) { Catalogue = tooManyGoods.ToMessage() };

        var refusal = await Verify.FailsAsync(StatusCode.InvalidArgument, async () => await solver.SolveAsync(request));

        Assert.Contains("catalogue.goods: 5001 goods exceed", refusal.Status.Detail);
    }

    [Fact]
    public void The_load_tester_catches_each_kind_of_wrong_answer()
    {
        var right = Solving.Run(Small, default).Solutions[0];
        var oversold = Claim(value: 6, Bundle.Of(0, 1), Bundle.Of(1));
        var overvalued = Claim(value: 5.5, Bundle.Of(0), Bundle.Of(1));
        var suboptimal = Claim(value: 4, Bundle.Of(0, 1), Bundle.Empty);

        Assert.True(SolverWorkload.IsRight(Small, right, SmallOptimum));
        Assert.False(SolverWorkload.IsRight(Small, oversold, optimum: null));
        Assert.False(SolverWorkload.IsRight(Small, overvalued, optimum: null));
        Assert.False(SolverWorkload.IsRight(Small, suboptimal, SmallOptimum));

        V1.Solution Claim(double value, params Bundle[] bundles) =>
            new()
            {
                Termination = right.Termination,
                Value = value,
                Awards = { bundles.Select(bundle => new Award(bundle, 0).ToMessage()) },
            };
    }

    [Fact]
    public async Task A_load_test_spreads_over_replicas_and_stops_by_itself()
    {
        const int rate = 40;
        const int warmUpSeconds = 1;
        const int seconds = 2;
        using var scratch = new Scratch();
        using var first = Child.Service("Ica.Solver");
        using var second = Child.Service("Ica.Solver");
        await Task.WhenAll(first.ReadyAsync(), second.ReadyAsync());
        Directory.CreateDirectory(scratch["problems"]);
        scratch.Write("problems/bids.csv", "bidder,bundle,value\na,x y,5\nb,x,3\n");
        var target = $"--server {first.Address},{second.Address} --scenario {scratch["problems"]}";
        var load = $"--warm-up {warmUpSeconds} --rate {rate} --duration {seconds}";

        var run = await Command.RunAsync($"loadtest solver {target} {load} --json --plot", scratch["plot.svg"]);

        var result = run.Json;
        Assert.Equal(0, result.GetProperty("wrong").GetInt32());
        Assert.Equal(0, result.GetProperty("failed").GetInt32());
        Assert.InRange(result.GetProperty("completed").GetInt32(), 1, rate * (warmUpSeconds + seconds));
        Assert.Equal(2, result.GetProperty("replicas").EnumerateObject().Count());
        Assert.Contains("<svg", File.ReadAllText(scratch["plot.svg"]));
    }

    [Fact]
    public async Task A_load_test_must_name_its_server()
    {
        var run = await Command.RunAsync("loadtest solver --scenario lsvm");

        run.Refused("no default target");
    }

    [Fact]
    public async Task The_trainer_can_be_loaded_too()
    {
        await using var server = await TestServer.StartAsync();
        var load = "--scenario gsvm --concurrency 1 --warm-up 0 --duration 0.5";

        var run = await Command.RunAsync($"loadtest trainer --server {server.Address} {load} --json");

        Assert.True(run.Json.GetProperty("completed").GetInt32() > 0);
        Assert.Equal(0, run.Json.GetProperty("wrong").GetInt32());
    }
}

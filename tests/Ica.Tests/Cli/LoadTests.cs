using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using Ica.Cli.Load;
using Ica.Core.Models;
using Ica.Hosting;
using Ica.Solver.Problems;

namespace Ica.Tests.Cli;

public class LoadTests
{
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
        var (solver, endless) = (server.Client.Solver, Markets.Hard(V1.Method.Mip));
        endless.Settings.TimeLimit = TimeSpan.FromHours(1).ToDuration();
        using var first = solver.SolveAsync(endless);
        await Task.Delay(500);
        Assert.Equal(5, (await solver.SolveAsync(Small)).Solutions[0].Value); // A long MIP does not starve it.

        using var second = solver.SolveAsync(endless);
        await Task.Delay(1000);
        Assert.NotNull(
            Errors.RetryHint(
                await Verify.FailsAsync(StatusCode.ResourceExhausted, async () => await solver.SolveAsync(Small))
            )
        );
        await Verify.FailsAsync(StatusCode.ResourceExhausted, async () =>
            await server.Client.Trainer.TrainAsync(new())
        );
        second.Dispose();
        Assert.Equal(
            5,
            (await server.Client.CallAsync(options => solver.SolveAsync(Small, options), default)).Solutions[0].Value
        );
    }

    [Fact]
    public async Task Input_beyond_a_limit_is_refused_by_name()
    {
        await using var server = await TestServer.StartAsync();
        var request = new V1.SolveRequest(Small)
        {
            Catalogue = Catalogue.Of(Enumerable.Repeat(1, Limits.Goods + 1)).ToMessage(),
        };
        Assert.Contains(
            "catalogue.goods: 5001 goods exceed",
            (
                await Verify.FailsAsync(StatusCode.InvalidArgument, async () =>
                    await server.Client.Solver.SolveAsync(request)
                )
            )
                .Status
                .Detail
        );
    }

    [Fact]
    public void The_load_tester_catches_each_kind_of_wrong_answer()
    {
        var right = Solving.Run(Small, default).Solutions[0];
        V1.Solution With(double value, params Bundle[] bundles) =>
            new()
            {
                Termination = right.Termination,
                Value = value,
                Awards = { bundles.Select(bundle => new Award(bundle, 0).ToMessage()) },
            };
        Assert.True(SolverWorkload.IsRight(Small, right, 5));
        Assert.False(SolverWorkload.IsRight(Small, With(6, Bundle.Of(0, 1), Bundle.Of(1)), null));
        Assert.False(SolverWorkload.IsRight(Small, With(5.5, Bundle.Of(0), Bundle.Of(1)), null));
        Assert.False(SolverWorkload.IsRight(Small, With(4, Bundle.Of(0, 1), Bundle.Empty), 5));
    }

    [Fact]
    public async Task A_load_test_spreads_over_replicas_and_stops_by_itself()
    {
        using var scratch = new Scratch();
        using Child first = Child.Service("Ica.Solver"),
            second = Child.Service("Ica.Solver");
        await Task.WhenAll(first.ReadyAsync(), second.ReadyAsync());
        Directory.CreateDirectory(scratch["problems"]);
        scratch.Write("problems/bids.csv", "bidder,bundle,value\na,x y,5\nb,x,3\n");
        var load =
            $"loadtest solver --server {first.Address},{second.Address} --scenario {scratch["problems"]} --json --warm-up 1";
        var result = (await Command.RunAsync($"{load} --rate 40 --duration 2 --plot", scratch["plot.svg"])).Json;
        Assert.Equal((0, 0), (result.GetProperty("wrong").GetInt32(), result.GetProperty("failed").GetInt32()));
        Assert.InRange(result.GetProperty("completed").GetInt32(), 1, 120);
        Assert.Equal(2, result.GetProperty("replicas").EnumerateObject().Count());
        Assert.Contains("<svg", File.ReadAllText(scratch["plot.svg"]));
        (await Command.RunAsync("loadtest solver --scenario lsvm")).Refused("no default target");
    }

    [Fact]
    public async Task The_trainer_can_be_loaded_too()
    {
        await using var server = await TestServer.StartAsync();
        var result = (
            await Command.RunAsync(
                $"loadtest trainer --server {server.Address} --scenario gsvm --concurrency 1 --warm-up 0 --duration 0.5 --json"
            )
        ).Json;
        Assert.Equal(
            (true, 0),
            (result.GetProperty("completed").GetInt32() > 0, result.GetProperty("wrong").GetInt32())
        );
    }
}

using Grpc.Core;
using Grpc.Reflection.V1;
using Ica.Hosting;

namespace Ica.Tests.EndToEnd;

public class RunTests
{
    [Fact]
    public async Task Four_processes_give_the_result_of_one()
    {
        using var scratch = new Scratch();
        using Child valuation = Child.Service("Ica.Valuation"),
            trainer = Child.Service("Ica.Trainer"),
            solver = Child.Service("Ica.Solver");
        using var orchestrator = Child.Service(
            "Ica.Orchestrator",
            $"Database={scratch["ica.db"]}",
            $"ValuationAddress={valuation.Address}",
            $"TrainerAddress={trainer.Address}",
            $"SolverAddress={solver.Address}"
        );
        foreach (
            var (service, name) in new[]
            {
                (valuation, "Valuation"),
                (trainer, "Trainer"),
                (solver, "Solver"),
                (orchestrator, "Auction"),
            }
        )
        {
            await service.ReadyAsync();
            using var channel = Channels.Open(service.Address, null);
            using var reflection = new ServerReflection.ServerReflectionClient(channel).ServerReflectionInfo();
            await reflection.RequestStream.WriteAsync(new() { ListServices = "" });
            await reflection.ResponseStream.MoveNext();
            Assert.Contains(
                $"ica.v1.{name}Service",
                reflection.ResponseStream.Current.ListServicesResponse.Service.Select(listed => listed.Name)
            );
        }

        const string Run = "run --domain lsvm --variant legacy --seed 2 --json";
        var (local, remote) = (
            (await Command.RunAsync(Run)).Json,
            (await Command.RunAsync(Run, "--server", orchestrator.Address)).Json
        );
        Assert.Equal(local.GetProperty("bidders").ToString(), remote.GetProperty("bidders").ToString());
        Assert.InRange(local.GetProperty("efficiency").GetDouble(), 0.85, 1);
        var items = local
            .GetProperty("bidders")
            .EnumerateArray()
            .SelectMany(bidder => bidder.GetProperty("items").EnumerateArray().Select(item => item.GetInt32()))
            .ToArray();
        Assert.Equal(items.Length, items.Distinct().Count());
    }

    [Fact]
    public async Task Torch_and_the_mip_complete_an_auction()
    {
        var run = await Command.RunAsync(
            "run --domain gsvm --variant legacy --seed 1 --engine torch --method mip --hidden-layers 3 --epochs 30 --queries 12 --initial-queries 10 --set simulation.bidder_counts.regional=2"
        );
        Assert.Matches(@"Efficiency +\d\d", run.Succeeded().Output);
        Assert.Contains("round 2 of", run.Error);
        Assert.DoesNotContain('\e', run.Output + run.Error);
    }

    [Fact]
    public async Task Domain_commands_speak_in_sats_items()
    {
        var optimum = (await Command.RunAsync("domain optimum --domain mrvm --seed 10 --json")).Json;
        Verify.Close(9289249145.43, optimum.GetProperty("welfare").GetDouble());
        var winner = optimum.GetProperty("bidders")[9];
        var items = winner.GetProperty("items").EnumerateArray().Select(item => item.GetInt32()).ToHashSet();
        var values = (
            await Command.RunAsync(
                "domain value --domain mrvm --seed 10 --json --bundle",
                string.Concat(Enumerable.Range(0, 98).Select(j => items.Contains(j) ? '1' : '0'))
            )
        ).Json;
        Verify.Close(winner.GetProperty("value").GetDouble(), values.GetProperty("values")[9][0].GetDouble());
    }

    [Theory]
    [InlineData("run --domain xyz --seed 1", "domain: 'xyz' is not one of gsvm, lsvm")]
    [InlineData("run --domain gsvm", "--seed")]
    [InlineData("run --domain gsvm --seed one", "--seed")]
    [InlineData("run --domain gsvm --seed 1 --queries -5", "queries: must be from 1")]
    [InlineData("run --domain gsvm --seed 1 --hidden-layers 8,0", "hidden_layers[1]: must be from 1")]
    [InlineData(
        "run --domain gsvm --seed 1 --set learner_settings.l2=NaN",
        "learner_settings.l2: 'NaN' is not a number"
    )]
    [InlineData("run --domain gsvm --seed 1 --set lerner=dnn", "lerner: is not one of the keys")]
    [InlineData("run --domain mrvm --seed 1 --method table", "method: table takes at most")]
    [InlineData("run --domain gsvm --seed 1 --server nowhere", "--server")]
    [InlineData("domain value --domain gsvm --seed 1 --bundle 012", "--bundle: '012' must be 18 characters")]
    public async Task Bad_input_gets_one_line(string command, string message) =>
        (await Command.RunAsync(command)).Refused(message);

    [Fact]
    public async Task Ctrl_c_stops_cleanly()
    {
        using var scratch = new Scratch();
        using var run = new Child(
            "env",
            [
                "--default-signal=INT",
                "dotnet",
                Path.Combine(AppContext.BaseDirectory, "ica.dll"),
                .. "run --domain gsvm --seed 1 --method mip".Split(' '),
            ],
            new Dictionary<string, string> { ["TMPDIR"] = scratch.Path }
        );
        await Verify.EventuallyAsync(() => Task.FromResult(run.Log.Contains("round 1")));
        await Task.Delay(1000);
        await run.SignalAsync("INT");
        Assert.Equal(1, await run.ExitAsync());
        Assert.EndsWith("error: interrupted", run.Log.Trim());
        Assert.Empty(Directory.GetDirectories(scratch.Path, "ica-*"));
    }
}

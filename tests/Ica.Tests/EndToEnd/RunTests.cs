using System.Text.Json;
using Grpc.Core;
using Grpc.Reflection.V1;
using Ica.Hosting;

namespace Ica.Tests.EndToEnd;

public class RunTests
{
    [Fact]
    public async Task Four_processes_give_the_result_of_one()
    {
        const string Auction = "run --domain lsvm --variant legacy --seed 2 --json";
        using var scratch = new Scratch();
        using var valuation = Child.Service("Ica.Valuation");
        using var trainer = Child.Service("Ica.Trainer");
        using var solver = Child.Service("Ica.Solver");
        using var orchestrator = Child.Service(
            "Ica.Orchestrator",
            $"Database={scratch["ica.db"]}",
            $"ValuationAddress={valuation.Address}",
            $"TrainerAddress={trainer.Address}",
            $"SolverAddress={solver.Address}"
        );
        await AssertServesAsync(valuation, "ica.v1.ValuationService");
        await AssertServesAsync(trainer, "ica.v1.TrainerService");
        await AssertServesAsync(solver, "ica.v1.SolverService");
        await AssertServesAsync(orchestrator, "ica.v1.AuctionService");

        var local = await Command.RunAsync(Auction);
        var remote = await Command.RunAsync(Auction, "--server", orchestrator.Address);

        var bidders = local.Json.GetProperty("bidders");
        var allocated = bidders.EnumerateArray().SelectMany(ItemsOf).ToArray();
        Assert.Equal(bidders.ToString(), remote.Json.GetProperty("bidders").ToString());
        Assert.InRange(local.Json.GetProperty("efficiency").GetDouble(), 0.85, 1);
        Assert.Equal(allocated.Length, allocated.Distinct().Count());
    }

    [Fact]
    public async Task Torch_and_the_mip_complete_an_auction()
    {
        const string SmallMarket = "--domain gsvm --variant legacy --seed 1 --set simulation.bidder_counts.regional=2";
        const string SmallEffort = "--hidden-layers 3 --epochs 30 --queries 12 --initial-queries 10";
        const char Escape = '\e';

        var run = await Command.RunAsync($"run --engine torch --method mip {SmallMarket} {SmallEffort}");

        Assert.Matches(@"Efficiency +\d\d", run.Succeeded().Output);
        Assert.Contains("round 2 of", run.Error);
        Assert.DoesNotContain(Escape, run.Output + run.Error);
    }

    [Fact]
    public async Task Where_nothing_is_worth_anything_every_share_is_still_a_number()
    {
        // A made-up bidder's first draw decides whether it wants the first good.
        var seed = Enumerable.Range(0, 100).MaxBy(candidate => Rng.For(candidate, "custom", 0).Uniform());
        var command = $"run --domain custom --seed {seed} --set simulation.bidder_counts.default=1 --set";

        var run = await Command.RunAsync(command, "simulation.catalogue.goods=[{name: a}]");

        Assert.Matches(@"welfare [0.]+ of [0.]+\)", run.Succeeded().Output);
        Assert.Contains("(0.0% of the optimal welfare", run.Output);
    }

    [Fact]
    public async Task Domain_commands_speak_in_sats_items()
    {
        const int MrvmItems = 98;
        const int Winner = 9;

        var optimum = await Command.RunAsync("domain optimum --domain mrvm --seed 10 --json");
        var award = optimum.Json.GetProperty("bidders")[Winner];
        var won = ItemsOf(award).ToHashSet();
        var bits = string.Concat(Enumerable.Range(0, MrvmItems).Select(item => won.Contains(item) ? '1' : '0'));
        var valued = await Command.RunAsync("domain value --domain mrvm --seed 10 --json --bundle", bits);

        var valueOfBits = valued.Json.GetProperty("values")[Winner][0].GetDouble();
        Verify.Close(9289249145.43, optimum.Json.GetProperty("welfare").GetDouble());
        Verify.Close(award.GetProperty("value").GetDouble(), valueOfBits);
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
    public async Task Bad_input_gets_one_line(string command, string message)
    {
        var run = await Command.RunAsync(command);

        run.Refused(message);
    }

    [Fact]
    public async Task Ctrl_c_stops_cleanly()
    {
        using var scratch = new Scratch();
        var environment = new Dictionary<string, string> { ["TMPDIR"] = scratch.Path };
        var slowAuction = "run --domain gsvm --seed 1 --method mip".Split(' ');

        // A process started in the background inherits a setting that ignores the signal.
        string[] command = ["--default-signal=INT", "dotnet", Child.Built("ica"), .. slowAuction];
        using var run = new Child("env", command, environment);
        await Verify.EventuallyAsync(() => Task.FromResult(run.Log.Contains("round 1")));
        await Task.Delay(TimeSpan.FromSeconds(1));

        await run.SignalAsync("INT");

        Assert.Equal(1, await run.ExitAsync());
        Assert.EndsWith("error: interrupted", run.Log.Trim());
        Assert.Empty(Directory.GetDirectories(scratch.Path, "ica-*"));
    }

    private static IEnumerable<int> ItemsOf(JsonElement bidder) =>
        bidder.GetProperty("items").EnumerateArray().Select(item => item.GetInt32());

    /// <summary>Waits for a process, and asks it by reflection what it serves.</summary>
    private static async Task AssertServesAsync(Child process, string service)
    {
        await process.ReadyAsync();

        using var channel = Channels.Open(process.Address, null);
        using var reflection = new ServerReflection.ServerReflectionClient(channel).ServerReflectionInfo();
        await reflection.RequestStream.WriteAsync(new() { ListServices = "" });
        await reflection.ResponseStream.MoveNext();

        var served = reflection.ResponseStream.Current.ListServicesResponse.Service;
        Assert.Contains(service, served.Select(listed => listed.Name));
    }
}

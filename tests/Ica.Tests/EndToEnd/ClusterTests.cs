using System.Collections.Concurrent;
using System.Diagnostics;
using System.Text.RegularExpressions;
using Grpc.Health.V1;
using Ica.Cli;
using Xunit.Abstractions;

namespace Ica.Tests.EndToEnd;

public sealed class ClusterTests(ITestOutputHelper output) : IDisposable
{
    private readonly Scratch scratch = new();
    private readonly List<Child> children = [];
    private readonly HttpClient http = new();

    [SkippableFact]
    public async Task Kills_freezes_and_a_database_restart_change_no_outcome()
    {
        await using var postgres = await Postgres.StartAsync();
        string Tier(string executable, int replicas, params string[] settings) =>
            string.Join(',', Enumerable.Range(0, replicas).Select(_ => Start(executable, settings).Address));
        var address = Tier(
            "Ica.Orchestrator",
            2,
            $"Database={postgres.ConnectionString}",
            "LeaseSeconds=2",
            $"ValuationAddress={Tier("Ica.Valuation", 1)}",
            $"TrainerAddress={Tier("Ica.Trainer", 2)}",
            $"SolverAddress={Tier("Ica.Solver", 2)}"
        );
        await Task.WhenAll(children.Select(child => child.ReadyAsync()));

        var faults = Faults.Full ? 50 : 6;
        var (sales, receipts) = await Faults.CarryAsync(
            address,
            4,
            Faults.Full ? 20 : 4,
            Task.Run(async () =>
            {
                for (var (rng, k) = (new Rng(3), 0); k < faults; k++)
                {
                    var victim = children[rng.Below(children.Count)];
                    await Task.Delay(rng.Below(700));
                    if (k == faults / 2)
                        await postgres.RestartAsync();
                    if (k == faults / 2)
                        await postgres.ExecuteAsync("SELECT 1");
                    if (k % 3 == 2)
                    {
                        // Longer than a lease, and sometimes longer than the time to notice a frozen peer.
                        await victim.SignalAsync("STOP");
                        await Task.Delay(k % 12 == 11 ? 9000 : 2500);
                        await victim.SignalAsync("CONT");
                        continue;
                    }

                    victim.Kill();
                    victim.Start();
                    await victim.ReadyAsync();
                }
            })
        );
        output.WriteLine(
            $"{faults} kills and freezes, 1 database restart, {sales} sales, {receipts} acknowledged submissions"
        );
    }

    [SkippableFact]
    public async Task A_solver_that_appears_under_a_dns_name_gets_work_without_a_restart()
    {
        var (hosts, port, metrics) = (
            new Hosts(scratch).Add("solver", "127.0.2.1"),
            Child.FreePort(),
            Child.FreePort()
        );
        foreach (var k in new[] { 1, 2 })
            Start("Ica.Solver", $"Host=127.0.2.{k}", $"Port={port}", $"MetricsPort={metrics}");
        var orchestrator = Start(
            "ica",
            [
                $"Database={scratch["ica.db"]}",
                $"SolverAddress=http://solver:{port}",
                "DnsRefreshSeconds=1",
                .. hosts.Variables,
            ]
        );
        await Task.WhenAll(children.Select(child => child.ReadyAsync()));
        await using var client = Connection.To(orchestrator.Address, null);
        async Task<bool> SecondGetsWorkAsync()
        {
            await SimulatedAuction.RunAsync(client, TestServer.Quick(), "", false, _ => { }, (_, _) => { }, default);
            return (await http.GetStringAsync($"http://127.0.2.2:{metrics}/metrics")).Contains("ica_solve_duration");
        }

        Assert.False(await SecondGetsWorkAsync());
        hosts.Add("solver", "127.0.2.2");
        await Verify.EventuallyAsync(SecondGetsWorkAsync);
    }

    [Fact]
    public async Task On_sigterm_a_replica_turns_unready_finishes_its_calls_and_exits()
    {
        var solver = Start("Ica.Solver", "DrainSeconds=2");
        await solver.ReadyAsync();
        await using var client = Connection.To(solver.Address, null);
        var (request, health) = (Markets.Hard(V1.Method.Search), new Health.HealthClient(client.Channel));
        request.Settings.TimeLimit = new() { Seconds = 4 };
        var call = client.Solver.SolveAsync(request);
        await solver.SignalAsync("TERM");
        await Verify.EventuallyAsync(async () =>
            (await health.CheckAsync(new())).Status == HealthCheckResponse.Types.ServingStatus.NotServing
        );
        Assert.Equal(
            HealthCheckResponse.Types.ServingStatus.Serving,
            (await health.CheckAsync(new() { Service = "live" })).Status
        );
        Assert.NotEmpty((await call).Solutions[0].Awards);
        Assert.Equal(0, await solver.ExitAsync());
    }

    [Fact]
    public async Task A_live_auction_does_not_queue_behind_experiments()
    {
        await using var server = await TestServer.StartAsync(settings =>
            settings with
            {
                RunningAuctions = 1,
                SolverAddress = $"http://127.0.0.1:{Child.FreePort()}",
            }
        );
        for (var k = 0; k < 5; k++)
            await server.Client.Auctions.CreateAuctionAsync(
                new() { Spec = new(TestServer.Quick()) { LearnerSettings = new() { Epochs = 100_000 } } }
            );
        await using var sale = await Sale.CreateAsync(server.Client, server.Address, Sale.Spec());
        await sale.RoundAsync(0);
        Assert.InRange(
            (await server.Client.Auctions.ListAuctionsAsync(new())).Auctions.Count(auction => auction.Round == 0),
            4,
            5
        );
    }

    [Fact]
    public async Task The_dashboard_names_only_metrics_that_are_served()
    {
        var metrics = Child.FreePort();
        var server = Start(
            "ica",
            $"Database={scratch["ica.db"]}",
            $"MetricsPort={metrics}",
            "Workers=1",
            "QueueLength=0",
            "LeaseSeconds=3"
        );
        await server.ReadyAsync();
        (
            await Command.RunAsync(
                "run --domain gsvm --seed 1 --queries 5 --initial-queries 4 --server",
                server.Address
            )
        ).Succeeded();
        string[] wanted =
        [
            .. Regex
                .Matches(File.ReadAllText(Repository.File("k8s/grafana-dashboard.json")), @"ica_\w+")
                .Select(match => match.Value),
        ];
        Assert.Equal(9, wanted.Length);
        await Verify.EventuallyAsync(
            async () =>
                !wanted
                    .Except(Regex.Split(await http.GetStringAsync($"http://127.0.0.1:{metrics}/metrics"), @"\W"))
                    .Any(),
            15
        );
    }

    [Fact]
    public async Task One_trace_follows_a_round_through_trainer_and_solver()
    {
        var spans = new ConcurrentBag<Activity>();
        using var listener = new ActivityListener
        {
            ShouldListenTo = _ => true,
            Sample = (ref _) => ActivitySamplingResult.AllDataAndRecorded,
            ActivityStopped = spans.Add,
        };
        ActivitySource.AddActivityListener(listener);
        await using var server = await TestServer.StartAsync();
        var id = (await server.RunAsync(TestServer.Quick()))[0].Created.AuctionId;
        var round = spans.Single(span =>
            id.Equals(span.GetTagItem("auction.id")) && 2.Equals(span.GetTagItem("auction.round"))
        );
        Assert.Equal(
            (8, 8),
            (
                spans.Count(span => span.TraceId == round.TraceId && span.DisplayName == "train"),
                spans.Count(span => span.TraceId == round.TraceId && span.DisplayName == "solve")
            )
        );
    }

    [Theory]
    [InlineData("Wrokers=2", "Ica__Wrokers: is not a known setting")]
    [InlineData("Workers=two", "Ica__Workers: 'two' is not a valid value")]
    [InlineData("SolverAddress=solver:5000", "Ica__SolverAddress: 'solver:5000' is not a URL")]
    [InlineData("Database=postgres://db/ica", "Ica__Database: must be a file path or a connection string")]
    public async Task A_bad_setting_stops_start_up_by_name(string setting, string message)
    {
        var service = Start("Ica.Orchestrator", setting);
        Assert.Equal(2, await service.ExitAsync());
        Assert.StartsWith($"error: {message}", service.Log.Trim());
    }

    public void Dispose()
    {
        children.ForEach(child => child.Dispose());
        http.Dispose();
        scratch.Dispose();
    }

    private Child Start(string executable, params string[] settings)
    {
        children.Add(Child.Service(executable, settings));
        return children[^1];
    }
}

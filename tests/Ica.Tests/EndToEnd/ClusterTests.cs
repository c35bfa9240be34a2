using Ica.Cli;
using Xunit.Abstractions;
using HealthClient = Grpc.Health.V1.Health.HealthClient;
using ServingStatus = Grpc.Health.V1.HealthCheckResponse.Types.ServingStatus;

namespace Ica.Tests.EndToEnd;

public sealed class ClusterTests(ITestOutputHelper output) : IDisposable
{
    private const int LongestCalmMilliseconds = 700;
    private const int FaultsPerFreeze = 3;
    private const int FaultsPerLongFreeze = 12;

    /// <summary>Longer than a lease.</summary>
    private static readonly TimeSpan ShortFreeze = TimeSpan.FromSeconds(2.5);

    /// <summary>Longer than the time to notice a frozen peer.</summary>
    private static readonly TimeSpan LongFreeze = TimeSpan.FromSeconds(9);

    private readonly Scratch scratch = new();
    private readonly List<Child> children = [];
    private readonly HttpClient http = new();

    [SkippableFact]
    public async Task Kills_freezes_and_a_database_restart_change_no_outcome()
    {
        var faults = FaultTrial.IsFullLength ? 50 : 6;
        var leastSales = FaultTrial.IsFullLength ? 20 : 4;
        await using var postgres = await Postgres.StartAsync();
        var certificate = SelfSignedCertificate.Write(scratch);
        var address = await StartClusterAsync(postgres, certificate.ServiceSettings);

        var disturbing = Task.Run(() => DisturbAsync(faults, postgres));
        var tally = await FaultTrial.RunAsync(address, salesAtOnce: 4, leastSales, disturbing, certificate.File);

        output.WriteLine(
            $"{faults} kills and freezes, 1 database restart, "
                + $"{tally.Sales} sales, {tally.Receipts} acknowledged submissions"
        );
    }

    [SkippableFact]
    public async Task A_solver_that_appears_under_a_dns_name_gets_work_without_a_restart()
    {
        const string FirstSolver = "127.0.2.1";
        const string SecondSolver = "127.0.2.2";
        var hosts = new Hosts(scratch);
        hosts.Add("solver", FirstSolver);

        var port = Child.FreePort();
        var metricsPort = Child.FreePort();
        Start("Ica.Solver", $"Host={FirstSolver}", $"Port={port}", $"MetricsPort={metricsPort}");
        Start("Ica.Solver", $"Host={SecondSolver}", $"Port={port}", $"MetricsPort={metricsPort}");
        var orchestrator = StartOrchestrator(hosts, $"http://solver:{port}");
        await AllReadyAsync();
        await using var client = Connection.To(orchestrator.Address, null);
        Assert.False(await SecondSolverGetsWorkAsync());

        hosts.Add("solver", SecondSolver);

        await Verify.EventuallyAsync(SecondSolverGetsWorkAsync);

        async Task<bool> SecondSolverGetsWorkAsync()
        {
            await RunQuickAuctionAsync(client);
            var metrics = await http.GetStringAsync($"http://{SecondSolver}:{metricsPort}/metrics");
            return metrics.Contains("ica_solve_duration");
        }
    }

    [Fact]
    public async Task On_sigterm_a_replica_turns_unready_finishes_its_calls_and_exits()
    {
        var solver = Start("Ica.Solver", "DrainSeconds=2");
        await solver.ReadyAsync();
        await using var client = Connection.To(solver.Address, null);
        var longerThanTheDrain = Markets.Hard(V1.Method.Search);
        longerThanTheDrain.Settings.TimeLimit = new() { Seconds = 4 };
        var solving = client.Solver.SolveAsync(longerThanTheDrain);

        await solver.SignalAsync("TERM");

        await Verify.EventuallyAsync(async () => await HealthAsync(client) == ServingStatus.NotServing);
        Assert.Equal(ServingStatus.Serving, await HealthAsync(client, "live"));
        var solved = await solving;
        Assert.NotEmpty(solved.Solutions[0].Awards);
        Assert.Equal(0, await solver.ExitAsync());
    }

    [Fact]
    public async Task A_live_auction_does_not_queue_behind_experiments()
    {
        const int Experiments = 5;
        await using var server = await TestServer.StartAsync(settings =>
            settings with
            {
                RunningAuctions = 1,
                SolverAddress = $"http://127.0.0.1:{Child.FreePort()}",
            }
        );
        var slow = new V1.AuctionSpec(TestServer.Quick()) { LearnerSettings = new() { Epochs = 100_000 } };
        for (var created = 0; created < Experiments; created++)
            await server.CreateAsync(slow);

        await using var sale = await LiveSale.CreateAsync(server.Client, server.Address, LiveSale.Spec());
        await sale.RoundAsync(0);

        var listed = await server.Client.Auctions.ListAuctionsAsync(new());
        var stillQueued = listed.Auctions.Count(auction => auction.Round == 0);
        Assert.InRange(stillQueued, Experiments - 1, Experiments);
    }

    [Theory]
    [InlineData("Wrokers=2", "Ica__Wrokers: is not a known setting")]
    [InlineData("Workers=two", "Ica__Workers: 'two' is not a valid value")]
    [InlineData("SolverAddress=solver:5000", "Ica__SolverAddress: 'solver:5000' is not a URL")]
    [InlineData("Database=postgres://db/ica", "Ica__Database: must be a file path or a connection string")]
    public async Task A_bad_setting_stops_start_up_by_name(string setting, string message)
    {
        var service = Start("Ica.Orchestrator", setting);

        var exitCode = await service.ExitAsync();

        Assert.Equal(2, exitCode);
        Assert.StartsWith($"error: {message}", service.Log.Trim());
    }

    public void Dispose()
    {
        children.ForEach(child => child.Dispose());
        http.Dispose();
        scratch.Dispose();
    }

    private static async Task<ServingStatus> HealthAsync(Connection client, string service = "")
    {
        var reply = await new HealthClient(client.Channel).CheckAsync(new() { Service = service });
        return reply.Status;
    }

    private static async Task RunQuickAuctionAsync(Connection client) =>
        await SimulatedAuction.RunAsync(client, TestServer.Quick(), "", false, _ => { }, (_, _) => { }, default);

    private static async Task FreezeAsync(Child service, TimeSpan duration)
    {
        await service.SignalAsync("STOP");
        await Task.Delay(duration);
        await service.SignalAsync("CONT");
    }

    private static async Task KillAndRestartAsync(Child service)
    {
        service.Kill();
        service.Start();
        await service.ReadyAsync();
    }

    /// <summary>Kills or freezes services at random, and restarts the database halfway.</summary>
    private async Task DisturbAsync(int faults, Postgres postgres)
    {
        var rng = new Rng(seed: 3);
        for (var done = 0; done < faults; done++)
        {
            var service = children[rng.Below(children.Count)];
            await Task.Delay(rng.Below(LongestCalmMilliseconds));

            if (done == faults / 2)
            {
                await postgres.RestartAsync();
                await postgres.ExecuteAsync("SELECT 1");
            }

            var number = done + 1;
            var freeze = number % FaultsPerLongFreeze == 0 ? LongFreeze : ShortFreeze;
            if (number % FaultsPerFreeze == 0)
                await FreezeAsync(service, freeze);
            else
                await KillAndRestartAsync(service);
        }
    }

    /// <summary>Starts all four tiers, and gives the orchestrators' addresses.</summary>
    private async Task<string> StartClusterAsync(Postgres postgres, string[] tls)
    {
        var valuation = StartTier("Ica.Valuation", replicas: 1, tls);
        var trainers = StartTier("Ica.Trainer", replicas: 2, tls);
        var solvers = StartTier("Ica.Solver", replicas: 2, tls);
        string[] settings =
        [
            .. tls,
            $"Database={postgres.ConnectionString}",
            "LeaseSeconds=2",
            $"ValuationAddress={valuation}",
            $"TrainerAddress={trainers}",
            $"SolverAddress={solvers}",
        ];
        var orchestrators = StartTier("Ica.Orchestrator", replicas: 2, settings);

        await AllReadyAsync();
        return orchestrators;
    }

    /// <summary>Gives the replicas' addresses, with commas between them.</summary>
    private string StartTier(string executable, int replicas, string[] settings)
    {
        var addresses = new List<string>();
        for (var replica = 0; replica < replicas; replica++)
            addresses.Add(Start(executable, settings).Address);

        return string.Join(',', addresses);
    }

    private Child StartOrchestrator(Hosts hosts, string solverAddress)
    {
        string[] settings = [$"Database={scratch["ica.db"]}", $"SolverAddress={solverAddress}", "DnsRefreshSeconds=1"];
        var variables = hosts.Variables.Select(variable => $"{variable.Key}={variable.Value}");
        return Start("ica", [.. settings, .. variables]);
    }

    private Child Start(string executable, params string[] settings)
    {
        var child = Child.Service(executable, settings);
        children.Add(child);
        return child;
    }

    private Task AllReadyAsync() => Task.WhenAll(children.Select(child => child.ReadyAsync()));
}

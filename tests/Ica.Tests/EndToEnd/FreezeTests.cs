using System.Text.RegularExpressions;
using Ica.Cli;

namespace Ica.Tests.EndToEnd;

/// <summary>
/// A frozen process keeps its ports open and says nothing. All connections use TLS, as in production.
/// </summary>
public sealed class FreezeTests : IDisposable
{
    private readonly Scratch scratch = new();
    private readonly HttpClient http = new();
    private readonly SelfSignedCertificate certificate;

    public FreezeTests() => certificate = SelfSignedCertificate.Write(scratch);

    [Fact]
    public async Task An_auction_gets_past_a_solver_that_froze_before_its_handshake_and_uses_it_once_it_thaws()
    {
        using var frozen = Start("Ica.Solver");
        using var healthy = Start("Ica.Solver");
        await Task.WhenAll(frozen.ReadyAsync(), healthy.ReadyAsync());
        await frozen.SignalAsync("STOP");
        await using var server = await TestServer.StartAsync(settings =>
            settings with
            {
                SolverAddress = $"{frozen.Address},{healthy.Address}",
                TlsAuthority = certificate.File,
            }
        );

        var events = await server.RunAsync(TestServer.Quick());

        await using var undisturbed = await TestServer.StartAsync();
        var expected = await undisturbed.RunAsync(TestServer.Quick());
        Assert.Equal(new Transcript(expected).Outcome, new Transcript(events).Outcome);

        healthy.Kill();
        await frozen.SignalAsync("CONT");
        var byTheThawedSolver = await server.RunAsync(TestServer.Quick());
        Assert.Equal(new Transcript(expected).Outcome, new Transcript(byTheThawedSolver).Outcome);
    }

    [Fact]
    public async Task A_solver_stops_work_for_a_frozen_orchestrator_which_asks_again_when_it_thaws()
    {
        var metricsPort = Child.FreePort();
        using var solver = Start("Ica.Solver", $"MetricsPort={metricsPort}", "Workers=1");
        using var orchestrator = Start("ica", $"Database={scratch["ica.db"]}", $"SolverAddress={solver.Address}");
        await Task.WhenAll(solver.ReadyAsync(), orchestrator.ReadyAsync());
        await using var client = Connection.To(orchestrator.Address, null, certificate.File);
        await client.Auctions.CreateAuctionAsync(new() { Spec = SpecWithAnEndlessSolve() });
        await Verify.EventuallyAsync(() => IsWorkingAsync(metricsPort));

        await orchestrator.SignalAsync("STOP");

        await Verify.EventuallyAsync(async () => !await IsWorkingAsync(metricsPort));
        await orchestrator.SignalAsync("CONT");
        await Verify.EventuallyAsync(() => IsWorkingAsync(metricsPort));
    }

    public void Dispose()
    {
        http.Dispose();
        scratch.Dispose();
    }

    private static V1.AuctionSpec SpecWithAnEndlessSolve() =>
        new()
        {
            Simulation = new() { Domain = V1.Domain.Lsvm, Seed = 1 },
            LearnerSettings = new() { Epochs = 5, HiddenLayers = { 64, 64, 64 } },
            SolverSettings = new()
            {
                Method = V1.Method.Mip,
                TimeLimit = new() { Seconds = 600 },
            },
        };

    private Child Start(string executable, params string[] settings) =>
        Child.Service(executable, [.. settings, .. certificate.ServiceSettings]);

    private async Task<bool> IsWorkingAsync(int metricsPort)
    {
        var metrics = await http.GetStringAsync($"http://127.0.0.1:{metricsPort}/metrics");
        return Regex.IsMatch(metrics, @"^ica_queue_running\S* [1-9]", RegexOptions.Multiline);
    }
}

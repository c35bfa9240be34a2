using System.Text.Json;
using Ica.Cli;

namespace Ica.Tests.EndToEnd;

public sealed class InterruptedSettlementTests : IDisposable
{
    private const V1.PaymentRule Rule = V1.PaymentRule.Vcg;

    private static readonly TimeSpan FrozenTime = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan ThawedTime = TimeSpan.FromMilliseconds(50);

    private readonly Scratch scratch = new();

    [Fact]
    public async Task Killing_the_solver_and_the_orchestrator_keeps_the_proven_parts_and_the_outcome()
    {
        using var solver = Child.Service("Ica.Solver", "Workers=1");
        using var orchestrator = Child.Service(
            "ica",
            $"Database={scratch["ica.db"]}",
            $"SolverAddress={solver.Address}",
            "LeaseSeconds=2",
            "ParallelCalls=1"
        );
        var undisturbed = SolveASaleThatTakesAWhile();
        await Task.WhenAll(solver.ReadyAsync(), orchestrator.ReadyAsync());
        await using var client = Connection.To(orchestrator.Address, null, null, LiveSale.PatienceSeconds);
        var id = await undisturbed.Sale.SellAsync(client, orchestrator.Address, Rule);
        var before = await InchOnToTheMarginalsAsync(solver, client, id);

        orchestrator.Kill();
        solver.Kill();
        orchestrator.Start();
        var after = (await client.GetAuctionAsync(id, default)).Settlement;
        solver.Start();
        using var limit = new CancellationTokenSource(TimeSpan.FromMinutes(3));
        var events = await client.WatchAsync(id, 0, _ => { }, limit.Token).ToArrayAsync();

        Assert.InRange(after.ProvenEconomies, before.ProvenEconomies, before.Economies);
        Assert.Equal(undisturbed.Solution.Value, after.Total);
        Assert.Equal(new V1.Outcome { Awards = { undisturbed.Solution.Awards } }, new Transcript(events).Outcome);
        Assert.Null((await client.GetAuctionAsync(id, default)).Settlement);
    }

    [Fact]
    public async Task An_interrupted_solve_prints_the_best_allocation_that_it_has_shown()
    {
        var request = DenseSale.Endless.Request(Rule);
        var problem = new V1.SavedProblem
        {
            FormatVersion = 1,
            Catalogue = request.Catalogue,
            Bidders = { request.Bidders },
        };
        var file = scratch.Write("endless.json", problem.ToString());
        using var solve = new Child("dotnet", [Child.Built("ica"), "solve", file, "--json"]);
        await Verify.EventuallyAsync(() => Task.FromResult(solve.Log.Contains("finding the allocation; best total")));

        // A process that was started in the background ignores SIGINT. The command takes both alike.
        await solve.SignalAsync("TERM");
        var exitCode = await solve.ExitAsync();

        var printed = solve.Log.Replace("error: interrupted", "");
        var best = JsonDocument.Parse(printed[printed.IndexOf('{')..(printed.LastIndexOf('}') + 1)]).RootElement;
        Assert.Equal(1, exitCode);
        Assert.Equal("unfinished", best.GetProperty("termination").GetString());
        Assert.True(best.GetProperty("value").GetDouble() < best.GetProperty("bound").GetDouble());
    }

    public void Dispose() => scratch.Dispose();

    /// <summary>
    /// The sale grows until it takes this solver, on this machine, long enough to be caught in the middle.
    /// </summary>
    private static SolvedSale SolveASaleThatTakesAWhile()
    {
        const double EnoughSeconds = 1.5;

        for (var bidsEach = 6; ; bidsEach += 1 + bidsEach / 5)
        {
            var sale = new DenseSale(bidders: 14, bidsEach, goods: 60, bundleSize: 6);
            var clock = System.Diagnostics.Stopwatch.StartNew();
            var solution = sale.Solve(Rule);
            if (bidsEach > 6 && clock.Elapsed.TotalSeconds > EnoughSeconds)
                return new SolvedSale(sale, solution);
        }
    }

    /// <summary>Thaws the solver for moments, until the allocation is stored as proven. It is left frozen.</summary>
    private static async Task<V1.SettlementProgress> InchOnToTheMarginalsAsync(
        Child solver,
        Connection client,
        string id
    )
    {
        while (true)
        {
            await solver.SignalAsync("STOP");
            await Task.Delay(FrozenTime);
            var auction = await client.GetAuctionAsync(id, default);
            Assert.Equal(V1.AuctionState.Computing, auction.State);
            if (auction.Settlement is { Step: V1.SettlementStep.Marginals } progress)
                return progress;

            await solver.SignalAsync("CONT");
            await Task.Delay(ThawedTime);
        }
    }

    private sealed record SolvedSale(DenseSale Sale, V1.Solution Solution);
}

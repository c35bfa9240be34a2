using System.Text.Json;
using Ica.Cli;
using Ica.Files;
using Ica.Hosting;
using Ica.Solver.Bids;
using Ica.Solver.Problems;

namespace Ica.Benchmarks;

internal sealed record TimedSolution(V1.Solution Solution, double CpuSeconds)
{
    public bool IsProven => Solution.Termination == V1.Termination.Optimal;

    public Attempt ToAttempt() => new(Solution.Value, IsProven, CpuSeconds);
}

/// <summary>Our solver on one thread, called directly or as a whole `ica solve` process.</summary>
internal static class OurSolver
{
    /// <summary>Changes whenever the code does.</summary>
    public static string Build { get; } = ReadBuild();

    /// <summary>
    /// The solver's own limit is on the clock. So it is cancelled, and its last report gives the total.
    /// </summary>
    public static TimedSolution InProcess(V1.SolveRequest request, V1.Problem message)
    {
        using var limit = new CpuLimit(Attempt.LimitSeconds);
        var market = Market.Read(request);
        var problem = Problem.Read(message, market);
        var solver = new ProblemSolver(market, new BidMethod(market), JobCores.OwnOnly);

        Bundle[]? best = null;
        using var budget = new Budget(limit: null, limit.Token) { Observer = Remember };
        try
        {
            var solution = solver.Solve(problem, message.PaymentRule, budget);
            return new(solution, limit.UsedSeconds);
        }
        catch (OperationCanceledException)
        {
            var total = best is null ? 0 : market.Surplus(problem, best);
            return new(new() { Value = total, Termination = V1.Termination.TimeLimit }, limit.UsedSeconds);
        }

        void Remember(Problem solved, Solution progress)
        {
            if (solved.EconomyKey == problem.EconomyKey)
                best = progress.Bundles ?? best;
        }
    }

    public static Attempt AsProcess(SettlementInstance instance)
    {
        var ica = Path.Combine(AppContext.BaseDirectory, "ica");
        string[] catalogue = instance.CataloguePath is { } path ? ["--catalogue", path] : [];
        var run = ChildRun.Of([ica, "solve", instance.BidsPath, .. catalogue, "--json"], Attempt.LimitSeconds);
        if (run.WasStopped)
            return new(Total: 0, IsProven: false, run.CpuSeconds);

        var result = JsonSerializer.Deserialize<SolveOutput>(run.Output, JsonSerializerOptions.Web)!;
        return new(result.Value, result.Optimal, run.CpuSeconds);
    }

    private static string ReadBuild()
    {
        Type[] parts = [typeof(Solving), typeof(Bundle), typeof(ProblemFile), typeof(Connection)];
        return string.Join(' ', parts.Select(part => part.Module.ModuleVersionId));
    }

    private sealed record SolveOutput(double Value, bool Optimal);
}

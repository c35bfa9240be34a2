using System.Text.Json;
using Google.Protobuf.WellKnownTypes;
using Ica.Cli;
using Ica.Files;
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

    public static TimedSolution InProcess(V1.SolveRequest bids, V1.Problem problem)
    {
        var limit = TimeSpan.FromSeconds(Attempt.LimitSeconds);
        var request = new V1.SolveRequest(bids) { Settings = new() { TimeLimit = limit.ToDuration() } };
        request.Problems.Clear();
        request.Problems.Add(problem);

        var before = Environment.CpuUsage.TotalTime;
        var response = Solving.Run(request, default);
        var cpuTime = Environment.CpuUsage.TotalTime - before;
        return new(response.Solutions[0], cpuTime.TotalSeconds);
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
        System.Type[] parts = [typeof(Solving), typeof(Bundle), typeof(ProblemFile), typeof(Connection)];
        return string.Join(' ', parts.Select(part => part.Module.ModuleVersionId));
    }

    private sealed record SolveOutput(double Value, bool Optimal);
}

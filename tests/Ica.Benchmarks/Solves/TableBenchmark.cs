using Ica.Cli.Load;
using Ica.Solver.Problems;

namespace Ica.Benchmarks;

/// <summary>Time to a proven optimum, `auto` against the paper's MIP, on problems from real 18-item auctions.</summary>
internal static class TableBenchmark
{
    private const int MipLimitSeconds = 60;
    private const int TimedRuns = 9;

    /// <summary>The first round asks random bundles, and solves nothing.</summary>
    private const int FirstRoundWithModels = 2;

    public static async Task RunAsync()
    {
        Measure.Row("Problem", "auto", "SCIP", "HiGHS", "Best MIP / auto");
        foreach (var domain in new[] { V1.Domain.Gsvm, V1.Domain.Lsvm })
        {
            var recording = await Recording.OfAsync(Measure.Paper(domain, Measure.FirstSeed), default);
            var byRound = recording.ModelProblems.Where(IsMainEconomy).ToArray();
            var lastRound = FirstRoundWithModels + byRound.Length - 1;

            Compare($"{domain.Spelling()}, round {FirstRoundWithModels}", byRound[0]);
            Compare($"{domain.Spelling()}, round {lastRound}", byRound[^1]);
        }
    }

    private static bool IsMainEconomy(V1.SolveRequest request) => request.Problems[0].AbsentBidders.Count == 0;

    private static void Compare(string name, V1.SolveRequest request)
    {
        var optimum = Solving.Run(request, default).Solutions[0];
        var autoSeconds = Measure.Median(TimedRuns, () => Solving.Run(request, default));
        if (optimum.Termination != V1.Termination.Optimal)
            throw new InvalidOperationException("auto gave no proof.");

        var mips = MipRun.Backends.Select(backend => MipRun.Of(request, backend, MipLimitSeconds)).ToArray();
        var bestMipSeconds = mips.Min(mip => mip.IsProven ? mip.Seconds : MipLimitSeconds);

        Measure.Row([
            name,
            $"{Measure.Milliseconds(autoSeconds):F1} ms",
            .. mips.Select(mip => Describe(mip, optimum.Value)),
            $"{bestMipSeconds / autoSeconds:F0}",
        ]);
    }

    private static string Describe(MipRun mip, double optimalValue)
    {
        if (mip.IsProven)
            return $"{mip.Seconds:F1} s";
        if (mip.HasAllocation)
            return $"over {MipLimitSeconds} s, at {mip.Value / optimalValue:P0}";
        return $"over {MipLimitSeconds} s, no allocation";
    }
}

using Ica.Solver;
using Ica.Solver.Mip;

namespace Ica.Benchmarks;

/// <summary>The `auto` method against the paper's MIP, on problems saved from real auctions.</summary>
internal static class SolverBenchmarks
{
    private static readonly Backend[] Backends = [Backend.Scip, Backend.Highs];

    public static async Task TableAsync()
    {
        Measure.Row("Problem", "auto", "SCIP", "HiGHS", "Best MIP / auto");
        foreach (var domain in new[] { V1.Domain.Gsvm, V1.Domain.Lsvm })
        {
            var (problems, _) = await Measure.RecordAsync(Measure.Paper(domain, 101));
            var main = problems.Where(problem => problem.Problems[0].AbsentBidders.Count == 0).ToArray();
            foreach (var round in new[] { 2, main.Length + 1 })
            {
                var request = main[round - 2];
                var (exact, auto) = (Solving.Run(request, default).Solutions[0], Measure.Median(9, () => Solving.Run(request, default)));
                if (exact.Termination != V1.Termination.Optimal) throw new InvalidOperationException("auto gave no proof.");
                var mips = Backends.Select(backend => Mip(request, backend, 60)).ToArray();
                Measure.Row([$"{domain.Spelling()}, round {round}", $"{1000 * auto:F1} ms",
                    .. mips.Select(mip => mip.Proven ? $"{mip.Seconds:F1} s" : mip.Value > 0 ? $"over 60 s, at {mip.Value / exact.Value:P0}" : "over 60 s, no allocation"),
                    $"{mips.Min(mip => mip.Proven ? mip.Seconds : 60) / auto:F0}"]);
            }
        }
    }

    public static async Task SearchAsync()
    {
        var sample = new List<V1.SolveRequest>();
        foreach (var seed in new[] { 101, 102 })
        {
            var (problems, _) = await Measure.RecordAsync(Measure.Paper(V1.Domain.Mrvm, seed));
            sample.AddRange(Enumerable.Range(0, 15).Select(k => problems[(2 * k + 1) * problems.Length / 30]));
        }

        Measure.Row("Problem", "auto, ms", "auto / SCIP", "auto / HiGHS", "Gap to a proven optimum", "auto / best bound");
        var rows = new List<(double Seconds, bool Reached)>();
        foreach (var (k, request) in sample.Index())
        {
            var (value, seconds) = (Solving.Run(request, default).Solutions[0].Value, Measure.Median(3, () => Solving.Run(request, default)));
            var mips = await Task.WhenAll(Backends.Select(backend => Task.Run(() => Mip(request, backend, 30))));
            rows.Add((seconds, value >= 0.999 * mips.Max(mip => mip.Value) && seconds <= 30.0 / 200));
            Measure.Row([k + 1, $"{1000 * seconds:F0}", .. mips.Select(mip => mip.Value > 0 ? $"{value / mip.Value:F4}" : "no allocation"),
                mips.Any(mip => mip.Proven) ? $"{1 - value / mips.First(mip => mip.Proven).Value:P4}" : "-", $"{value / mips.Min(mip => mip.Bound):F3}"]);
        }

        Console.WriteLine($"99.9% of the better MIP within 150 ms: {rows.Count(row => row.Reached)} of {rows.Count}; slowest {1000 * rows.Max(row => row.Seconds):F0} ms.");
    }

    private static (double Value, double Bound, bool Proven, double Seconds) Mip(V1.SolveRequest request, Backend backend, int limit)
    {
        var market = Market.Read(request);
        var problem = Problem.Read(request.Problems[0], market);
        using var budget = new Budget(TimeSpan.FromSeconds(limit), default);
        market.Settings.RelativeGap = 1e-4; // The paper's.
        var (solution, seconds) = Measure.Once(() => new MipMethod(market, backend).Solve(problem, budget));
        return (solution.Bundles is null ? 0 : market.Surplus(problem, solution.Bundles), solution.Bound ?? double.PositiveInfinity, solution.IsOptimal || solution.Termination == V1.Termination.GapLimit, seconds);
    }
}

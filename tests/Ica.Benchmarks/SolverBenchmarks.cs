using Ica.Cli.Load;
using Ica.Solver.Mip;
using Ica.Solver.Problems;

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
            var problems = (await Recording.OfAsync(Measure.Paper(domain, 101), default)).ModelProblems;
            var main = problems.Where(problem => problem.Problems[0].AbsentBidders.Count == 0).ToArray();
            foreach (var round in new[] { 2, main.Length + 1 })
            {
                var request = main[round - 2];
                var (exact, auto) = (
                    Solving.Run(request, default).Solutions[0],
                    Measure.Median(9, () => Solving.Run(request, default))
                );
                if (exact.Termination != V1.Termination.Optimal)
                    throw new InvalidOperationException("auto gave no proof.");
                var mips = Backends.Select(backend => Mip(request, backend, 60)).ToArray();
                Measure.Row([
                    $"{domain.Spelling()}, round {round}",
                    $"{1000 * auto:F1} ms",
                    .. mips.Select(mip =>
                        mip.Proven ? $"{mip.Seconds:F1} s"
                        : mip.Value > 0 ? $"over 60 s, at {mip.Value / exact.Value:P0}"
                        : "over 60 s, no allocation"
                    ),
                    $"{mips.Min(mip => mip.Proven ? mip.Seconds : 60) / auto:F0}",
                ]);
            }
        }
    }

    public static async Task SearchAsync()
    {
        var sample = new List<V1.SolveRequest>();
        foreach (var seed in new[] { 101, 102 })
        {
            var problems = (await Recording.OfAsync(Measure.Paper(V1.Domain.Mrvm, seed), default)).ModelProblems;
            sample.AddRange(Enumerable.Range(0, 15).Select(k => problems[(2 * k + 1) * problems.Length / 30]));
        }

        // The best back end is the one that gets furthest on three of the problems.
        var pilot = Backends.ToDictionary(
            backend => backend,
            backend =>
                sample
                    .Where((_, k) => k % 11 == 3)
                    .Sum(request => Mip(request, backend, 30).Value / Solving.Run(request, default).Solutions[0].Value)
                / 3
        );
        var best = pilot.MaxBy(entry => entry.Value).Key;
        Console.WriteLine(
            $"Pilot, as a share of auto: {string.Join(", ", pilot.Select(entry => $"{entry.Key} {entry.Value:F3}"))}"
        );
        Measure.Row("Problem", "auto, ms", $"auto / {best}", "Gap to a proven optimum", "auto / bound");
        var rows = new List<(double Seconds, bool Reached)>();
        foreach (var (k, request) in sample.Index())
        {
            var (value, seconds) = (
                Solving.Run(request, default).Solutions[0].Value,
                Measure.Median(3, () => Solving.Run(request, default))
            );
            var mip = Mip(request, best, 30);
            rows.Add((seconds, value >= 0.999 * mip.Value && seconds <= 30.0 / 200));
            Measure.Row(
                k + 1,
                $"{1000 * seconds:F0}",
                mip.Value > 0 ? $"{value / mip.Value:F4}" : "no allocation",
                mip.Proven ? $"{1 - value / mip.Value:P4}" : "-",
                $"{value / mip.Bound:F3}"
            );
        }

        Console.WriteLine(
            $"99.9% of the MIP's value within 150 ms: {rows.Count(row => row.Reached)} of {rows.Count}; slowest {1000 * rows.Max(row => row.Seconds):F0} ms."
        );
    }

    private static (double Value, double Bound, bool Proven, double Seconds) Mip(
        V1.SolveRequest request,
        Backend backend,
        int limit
    )
    {
        var market = Market.Read(request);
        var problem = Problem.Read(request.Problems[0], market);
        using var budget = new Budget(TimeSpan.FromSeconds(limit), default);
        market.Settings.RelativeGap = 1e-4; // The paper's.
        var (solution, seconds) = Measure.Once(() => new MipMethod(market, backend).Solve(problem, budget));
        return (
            solution.Bundles is null ? 0 : market.Surplus(problem, solution.Bundles),
            solution.Bound ?? double.PositiveInfinity,
            solution.IsOptimal || solution.Termination == V1.Termination.GapLimit,
            seconds
        );
    }
}

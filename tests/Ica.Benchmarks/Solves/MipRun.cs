using Ica.Solver.Mip;
using Ica.Solver.Problems;

namespace Ica.Benchmarks;

/// <summary>How far the paper's MIP got on one problem. Its value is 0 if it found no allocation.</summary>
internal sealed record MipRun(double Value, double Bound, bool IsProven, double Seconds)
{
    public static readonly Backend[] Backends = [Backend.Scip, Backend.Highs];

    private const double PapersRelativeGap = 1e-4;

    public bool HasAllocation => Value > 0;

    public static MipRun Of(V1.SolveRequest request, Backend backend, int limitSeconds)
    {
        var market = Market.Read(request);
        var problem = Problem.Read(request.Problems[0], market);
        using var budget = new Budget(TimeSpan.FromSeconds(limitSeconds), default);
        market.Settings.RelativeGap = PapersRelativeGap;

        var solve = Measure.Once(() => new MipMethod(market, backend).Solve(problem, budget));

        var solution = solve.Result;
        return new(
            Value: solution.Bundles is null ? 0 : market.Surplus(problem, solution.Bundles),
            Bound: solution.Bound ?? double.PositiveInfinity,
            IsProven: solution.IsOptimal || solution.Termination == V1.Termination.GapLimit,
            solve.Seconds
        );
    }
}

using static Google.OrTools.LinearSolver.Solver;

namespace Ica.Solver.Mip;

/// <summary>The paper's method: one mixed-integer program for the whole economy.</summary>
internal sealed class MipMethod(Market market, Backend backend) : IMethod
{
    /// <summary>A gap this small is the solver's rounding.</summary>
    private const double NegligibleRelativeGap = 1e-5;

    /// <summary>SCIP reports a bound of 1e20 when it has none.</summary>
    private const double InfiniteBound = 1e19;

    /// <summary>The solver keeps its own clock, and may stop a little before ours does.</summary>
    private const double ClockSlackSeconds = 0.1;

    public V1.Method Name => V1.Method.Mip;

    public Solution Solve(Problem problem, Budget budget) => Solve(problem, budget, start: null);

    public Solution Solve(Problem problem, Budget budget, Bundle[]? start)
    {
        using var mip = new AllocationMip(market, problem, backend, budget);
        if (start is not null)
            mip.Hint(start);

        var status = mip.Program.Solve(market.Settings.RelativeGap);
        return status switch
        {
            ResultStatus.OPTIMAL or ResultStatus.FEASIBLE => ReadSolution(mip, problem, status),
            ResultStatus.INFEASIBLE => new(null, V1.Termination.Infeasible),
            _ when IsOutOfTime(budget) => new(null, V1.Termination.TimeLimit),
            _ => throw new InvalidOperationException($"{backend} ended with {status}."),
        };
    }

    private static bool IsOutOfTime(Budget budget) => budget.IsSpent || budget.Left?.TotalSeconds < ClockSlackSeconds;

    private Solution ReadSolution(AllocationMip mip, Problem problem, ResultStatus status)
    {
        var bundles = mip.Allocation();
        var bound = mip.Program.Bound * mip.MoneyPerUnit;
        var hasBound = Math.Abs(mip.Program.Bound) < InfiniteBound;

        // OR-Tools says OPTIMAL also when it stops at the gap, so the proof is read from the bound.
        var gap = bound - market.Surplus(problem, bundles);
        var isProven = gap <= NegligibleRelativeGap * Math.Max(Math.Abs(bound), mip.MoneyPerUnit);
        var limitReached = status == ResultStatus.OPTIMAL ? V1.Termination.GapLimit : V1.Termination.TimeLimit;

        return new(bundles, isProven ? V1.Termination.Optimal : limitReached, hasBound ? bound : null);
    }
}

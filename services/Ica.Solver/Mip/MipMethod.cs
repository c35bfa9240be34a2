using static Google.OrTools.LinearSolver.Solver;

namespace Ica.Solver.Mip;

/// <summary>The paper's method: one mixed-integer program for the whole economy.</summary>
internal sealed class MipMethod(Market market, Backend backend) : IMethod
{
    public V1.Method Name => V1.Method.Mip;

    public Solution Solve(Problem problem, Budget budget) => Solve(problem, budget, null);

    public Solution Solve(Problem problem, Budget budget, Bundle[]? start)
    {
        using var mip = new AllocationMip(market, problem, backend, budget);
        if (start is not null)
            mip.Hint(start);
        var status = mip.Program.Solve(market.Settings.RelativeGap);
        if (status == ResultStatus.INFEASIBLE)
            return new(null, V1.Termination.Infeasible);
        if (status is not (ResultStatus.OPTIMAL or ResultStatus.FEASIBLE))
            return budget.IsSpent || budget.Left?.TotalSeconds < 0.1
                ? new(null, V1.Termination.TimeLimit)
                : throw new InvalidOperationException($"{backend} ended with {status}.");

        // OR-Tools says OPTIMAL also when it stops at the gap, so the proof is read from the bound.
        var (bundles, bound) = (mip.Allocation(), mip.Program.Bound * mip.Unit);
        var proven = bound - market.Surplus(problem, bundles) <= 1e-5 * Math.Max(Math.Abs(bound), mip.Unit);
        var termination =
            proven ? V1.Termination.Optimal
            : status == ResultStatus.OPTIMAL ? V1.Termination.GapLimit
            : V1.Termination.TimeLimit;
        return new(bundles, termination, Math.Abs(mip.Program.Bound) < 1e19 ? bound : null);
    }
}

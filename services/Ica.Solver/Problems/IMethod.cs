namespace Ica.Solver.Problems;

/// <summary>One way to solve a market's problems. It may keep tables and prices from one problem to the next.</summary>
internal interface IMethod
{
    V1.Method Name { get; }

    Solution Solve(Problem problem, Budget budget);
}

/// <param name="Bundles">One per bidder of the market; null if no allocation was found.</param>
/// <param name="Bound">An upper bound on the objective. Not needed for an optimum.</param>
internal sealed record Solution(Bundle[]? Bundles, V1.Termination Termination, double? Bound = null)
{
    public bool IsOptimal => Termination == V1.Termination.Optimal;
}

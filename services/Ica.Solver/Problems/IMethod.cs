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
    /// <summary>As in <see cref="Assignment"/>.</summary>
    public PlacedBid[] WinningBids { get; init; } = [];

    public bool IsOptimal => Termination == V1.Termination.Optimal;

    public Assignment? Assignment => Bundles is null ? null : new(Bundles, WinningBids);
}

/// <summary>An allocation with the bids behind it: a bundle alone does not tell which OR bids won.</summary>
/// <param name="Bundles">One per bidder of the market.</param>
/// <param name="WinningBids">Empty for value models.</param>
internal record Assignment(Bundle[] Bundles, PlacedBid[] WinningBids);

namespace Ica.Solver.Bids;

/// <summary>A bid in whole steps of money, above the reserve price of its bundle.</summary>
/// <param name="Priority">Decides between allocations of equal surplus.</param>
internal sealed record Bid(Bundle Bundle, long Surplus, long Priority = 0);

/// <param name="Winners">The winning bid of each bidder, or null for a loser.</param>
/// <param name="Bound">No allocation has a higher surplus.</param>
internal sealed record Selection(Bid?[] Winners, bool IsProven, long Bound)
{
    public static long TotalSurplus(Bid?[] winners) => winners.Sum(bid => bid?.Surplus ?? 0);
}

/// <summary>What a set of bidders would together pay the seller, above the reserve prices.</summary>
internal sealed record CoalitionOffer(double Amount, HashSet<int> Members);

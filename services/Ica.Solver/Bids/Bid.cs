using System.Numerics;

namespace Ica.Solver.Bids;

/// <summary>A bid in whole steps of money, above the reserve price of its bundle.</summary>
/// <param name="Priority">Decides between allocations of equal surplus.</param>
internal sealed record Bid(Bundle Bundle, BigInteger Surplus, long Priority = 0)
{
    public static BigInteger HighestSurplus(IEnumerable<Bid> bids) =>
        bids.Select(bid => bid.Surplus).DefaultIfEmpty().Max();
}

/// <param name="Winners">The winning bid of each bidder, or null for a loser.</param>
/// <param name="Bound">No allocation has a higher surplus.</param>
internal sealed record Selection(Bid?[] Winners, bool IsProven, BigInteger Bound)
{
    public static BigInteger TotalSurplus(Bid?[] winners) => winners.Sum(bid => bid?.Surplus ?? 0);
}

/// <summary>What a set of bidders would together pay the seller, in steps above the reserve prices.</summary>
internal sealed record CoalitionOffer(BigInteger Amount, HashSet<int> Members);

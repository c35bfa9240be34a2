using System.Numerics;

namespace Ica.Solver.Bids;

/// <summary>A bid in whole steps of money, above the reserve price of its bundle.</summary>
/// <param name="Id">Numbers the bids of a market from 0.</param>
/// <param name="Group">Numbers the groups of a market from 0. The search takes each group for a bidder.</param>
/// <param name="Bundle">What it takes of the market's <see cref="Resources"/>.</param>
/// <param name="Priority">Decides between allocations of equal surplus.</param>
internal sealed record Bid(int Id, int Group, Bundle Bundle, BigInteger Surplus, long Priority)
{
    /// <summary>The bid that it stands for. Null for an abstention.</summary>
    public PlacedBid? Placed { get; init; }

    /// <summary>The greatest number that divides every surplus.</summary>
    public static BigInteger CommonDivisor(IEnumerable<Bid> bids)
    {
        var divisor = BigInteger.Zero;
        foreach (var bid in bids)
            divisor = BigInteger.GreatestCommonDivisor(divisor, bid.Surplus);
        return BigInteger.Max(1, divisor);
    }

    public static BigInteger HighestSurplus(IEnumerable<Bid> bids) =>
        bids.Select(bid => bid.Surplus).DefaultIfEmpty().Max();
}

/// <param name="Winners">The winning bid of each group, or null if it has none.</param>
/// <param name="Bound">No allocation has a higher surplus.</param>
internal sealed record Selection(Bid?[] Winners, bool IsProven, BigInteger Bound)
{
    public IEnumerable<PlacedBid> PlacedWinners => Winners.Select(bid => bid?.Placed).OfType<PlacedBid>();

    public static BigInteger TotalSurplus(Bid?[] winners) => winners.Sum(bid => bid?.Surplus ?? 0);
}

/// <summary>What a set of bidders would together pay the seller, in steps above the reserve prices.</summary>
internal sealed record CoalitionOffer(BigInteger Amount, HashSet<int> Members);

/// <summary>One winner determination.</summary>
/// <param name="Bids">Those of each group.</param>
/// <param name="Starts">Allocations to improve on, by the ids of their bids.</param>
internal sealed record Contest(Bid[][] Bids, Goal Goal, HashSet<int>[] Starts, Progress Progress)
{
    public Ceiling[] Ceilings { get; init; } = [];
}

internal enum Goal
{
    /// <summary>The highest total, and of those the highest priority.</summary>
    Allocation,

    /// <summary>Any allocation of the highest total.</summary>
    Total,

    /// <summary>The same, for bids that have been lowered.</summary>
    Offer,
}

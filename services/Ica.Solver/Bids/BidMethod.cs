using System.Numerics;
using Ica.Core.Models;

namespace Ica.Solver.Bids;

/// <summary>
/// Exact winner determination on XOR bids, in the integers of a <see cref="BidScale"/>. Each bid draws a priority from
/// the seed; of tied allocations, the highest total priority wins.
/// </summary>
internal sealed class BidMethod(Market market) : IMethod
{
    /// <summary>Half a word, so that a sum of priorities cannot overflow.</summary>
    private const int PriorityBits = 32;

    // With few bidders the tree is shallow, so branch and bound gets far longer before CP-SAT takes over.
    private const int FewBidders = 16;
    private const long WorkLimitForFewBidders = 2_000_000_000;
    private const long WorkLimitForManyBidders = 30_000_000;

    /// <summary>How many bits an Int128 has more than a long.</summary>
    private const int ExtraBitsOfInt128 = 64;

    private readonly Report[][] eligibleBids = [.. market.Bidders.Select(EligibleBids)];

    /// <summary>Made in the first solve, where its time counts against the limit.</summary>
    private Bid[][]? bids;

    public V1.Method Name => market.Settings.Method == V1.Method.Mip ? V1.Method.Mip : V1.Method.BranchAndBound;

    public BidScale Scale { get; } = BidScale.Of(market);

    public Solution Solve(Problem problem, Budget budget)
    {
        bids ??= [.. Enumerable.Range(0, eligibleBids.Length).Select(i => InSteps(i, budget))];
        var selection = SelectWinners([.. problem.Economy.Select(i => bids[i])], budget);

        var bundles = selection.Winners.Select(bid => bid?.Bundle ?? Bundle.Empty);
        var termination = selection.IsProven ? V1.Termination.Optimal : V1.Termination.TimeLimit;
        return new(market.Allocation(problem, bundles), termination, Scale.ToMoney(selection.Bound));
    }

    /// <summary>
    /// After <see cref="Solve"/>: the best total when all bids of each bidder are lowered by its discount, and who
    /// then wins. Null without a proof.
    /// </summary>
    /// <param name="denominator">The discounts and the offer are in steps divided by this.</param>
    public CoalitionOffer? BestOffer(
        Problem problem,
        Func<int, BigInteger> discount,
        BigInteger denominator,
        Budget budget
    )
    {
        if (problem.Economy.Length == 0)
            return new(0, []);

        Bid[][] lowered = [.. problem.Economy.Select(i => Lower(bids![i], discount(i), denominator))];
        var selection = SelectWinners(lowered, budget);
        if (!selection.IsProven)
            return null;

        var amount = Selection.TotalSurplus(selection.Winners);
        var members = problem.Economy.Where((_, k) => selection.Winners[k] is not null);
        return new(amount, [.. members]);
    }

    /// <summary>The highest bid on each bundle that the bidder may win.</summary>
    private static Report[] EligibleBids(Bidder bidder)
    {
        var all = ((XorBids)bidder.Model).Bids;
        var eligible = all.Where(bid => bid.Value > 0 && !bid.Bundle.IsEmpty && bidder.Limits.Allow(bid.Bundle));
        var byBundle = eligible.GroupBy(bid => bid.Bundle, bid => bid.Value);
        return [.. byBundle.Select(values => new Report(values.Key, values.Max()))];
    }

    private Bid[] InSteps(int bidder, Budget budget)
    {
        budget.Token.ThrowIfCancellationRequested();
        var meetingReserve = new List<Bid>();
        foreach (var bid in eligibleBids[bidder])
        {
            if (Scale.Surplus(bid) is { } surplus)
                meetingReserve.Add(new Bid(bid.Bundle, surplus, Priority(bidder, bid.Bundle)));
        }

        return [.. meetingReserve];
    }

    private long Priority(int bidder, Bundle bundle)
    {
        var draw = Rng.Derive(market.Seed, "tie", [bidder, .. bundle.Goods, .. bundle.Counts]);
        return 1 + (draw >>> PriorityBits);
    }

    private static Bid[] Lower(Bid[] own, BigInteger discount, BigInteger denominator)
    {
        var lowered = own.Select(bid => new Bid(bid.Bundle, bid.Surplus * denominator - discount));
        return [.. lowered.Where(bid => bid.Surplus > 0)];
    }

    /// <summary>Searches in the narrowest integers that hold these bids' sums.</summary>
    private Selection SelectWinners(Bid[][] economy, Budget budget) =>
        BidPrices.ExcessBits(economy) switch
        {
            0 => SelectWinners<long>(economy, budget),
            <= ExtraBitsOfInt128 => SelectWinners<Int128>(economy, budget),
            _ => SelectWinners<BigInteger>(economy, budget),
        };

    /// <summary>
    /// Branch and bound settles the problems that auctions raise in milliseconds. CP-SAT takes the rest.
    /// </summary>
    private Selection SelectWinners<T>(Bid[][] economy, Budget budget)
        where T : struct, IBinaryInteger<T>
    {
        var search = new BidSearch<T>(economy, market.Catalogue.Units, budget);
        var selection = search.Run(WorkLimit(economy.Length));
        if (selection.IsProven || budget.IsSpent)
            return selection;

        var program = new BidProgram(search.Survivors(), market.Catalogue.Units, budget);
        return program.Improve(selection);
    }

    private long WorkLimit(int bidders)
    {
        if (Name == V1.Method.Mip)
            return 0;
        return bidders <= FewBidders ? WorkLimitForFewBidders : WorkLimitForManyBidders;
    }
}

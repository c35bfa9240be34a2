using Ica.Core.Models;

namespace Ica.Solver.Bids;

/// <summary>
/// Exact winner determination on XOR bids. Amounts are taken to 14 significant digits of the highest possible total
/// and compared as integers, so decimal ties are ties. Each bid draws a priority from the seed; of tied allocations,
/// the highest total priority wins.
/// </summary>
internal sealed class BidMethod(Market market) : IMethod
{
    private const int SignificantDigits = 14;

    /// <summary>Keeps the logarithm finite when nobody bids.</summary>
    private const double LeastTotal = 1e-200;

    /// <summary>Half a word, so that a sum of priorities cannot overflow.</summary>
    private const int PriorityBits = 32;

    // With few bidders the tree is shallow, so branch and bound gets far longer before CP-SAT takes over.
    private const int FewBidders = 16;
    private const long WorkLimitForFewBidders = 2_000_000_000;
    private const long WorkLimitForManyBidders = 30_000_000;

    private readonly Report[][] netBids = [.. market.Bidders.Select(bidder => NetBids(bidder, market))];

    /// <summary>Made in the first solve, where its time counts against the limit.</summary>
    private Bid[][]? bids;

    public V1.Method Name => market.Settings.Method == V1.Method.Mip ? V1.Method.Mip : V1.Method.BranchAndBound;

    /// <summary>The amount of money that counts as 1.</summary>
    public double Step { get; } = StepFor(market);

    public Solution Solve(Problem problem, Budget budget)
    {
        bids ??= [.. Enumerable.Range(0, netBids.Length).Select(i => InSteps(i, budget))];
        var selection = SelectWinners([.. problem.Economy.Select(i => bids[i])], budget);

        var bundles = selection.Winners.Select(bid => bid?.Bundle ?? Bundle.Empty);
        var termination = selection.IsProven ? V1.Termination.Optimal : V1.Termination.TimeLimit;
        return new(market.Allocation(problem, bundles), termination, selection.Bound * Step);
    }

    /// <summary>
    /// After <see cref="Solve"/>: the best total when all bids of each bidder are lowered by its discount, and who
    /// then wins. Null without a proof.
    /// </summary>
    public CoalitionOffer? BestOffer(Problem problem, Func<int, double> discount, Budget budget)
    {
        if (problem.Economy.Length == 0)
            return new(0, []);

        Bid[][] lowered = [.. problem.Economy.Select(i => Lower(bids![i], discount(i)))];
        var selection = SelectWinners(lowered, budget);
        if (!selection.IsProven)
            return null;

        var amount = Selection.TotalSurplus(selection.Winners) * Step;
        var members = problem.Economy.Where((_, k) => selection.Winners[k] is not null);
        return new(amount, [.. members]);
    }

    private static IEnumerable<Report> BidsOf(Bidder bidder) => ((XorBids)bidder.Model).Bids;

    /// <summary>The highest bid on each bundle that the bidder may win, less the bundle's reserve price.</summary>
    private static Report[] NetBids(Bidder bidder, Market market)
    {
        var eligible = BidsOf(bidder)
            .Where(bid => bid.Value > 0 && !bid.Bundle.IsEmpty && bidder.Limits.Allow(bid.Bundle));
        var byBundle = eligible.GroupBy(bid => bid.Bundle, bid => bid.Value);
        return [.. byBundle.Select(values => new Report(values.Key, values.Max() - market.ReservePrice(values.Key)))];
    }

    private static double StepFor(Market market)
    {
        var highestTotal = market.Bidders.Sum(HighestBid);
        var leadingPlace = Math.Floor(Math.Log10(Math.Max(LeastTotal, highestTotal)));
        return Math.Pow(10, leadingPlace - (SignificantDigits - 1));
    }

    private static double HighestBid(Bidder bidder) => BidsOf(bidder).Select(bid => bid.Value).DefaultIfEmpty().Max();

    private Bid[] InSteps(int bidder, Budget budget)
    {
        budget.Token.ThrowIfCancellationRequested();
        var meetingReserve = netBids[bidder].Where(bid => bid.Value > -Step / 2);
        return [.. meetingReserve.Select(bid => new Bid(bid.Bundle, Steps(bid.Value), Priority(bidder, bid.Bundle)))];
    }

    private long Steps(double money) => (long)Math.Round(money / Step);

    private long Priority(int bidder, Bundle bundle)
    {
        var draw = Rng.Derive(market.Seed, "tie", [bidder, .. bundle.Goods, .. bundle.Counts]);
        return 1 + (draw >>> PriorityBits);
    }

    private Bid[] Lower(Bid[] own, double discount)
    {
        var steps = Steps(discount);
        var lowered = own.Select(bid => new Bid(bid.Bundle, bid.Surplus - steps));
        return [.. lowered.Where(bid => bid.Surplus > 0)];
    }

    /// <summary>
    /// Branch and bound settles the problems that auctions raise in milliseconds. CP-SAT takes the rest.
    /// </summary>
    private Selection SelectWinners(Bid[][] economy, Budget budget)
    {
        var search = new BidSearch(economy, market.Catalogue.Units, budget);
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

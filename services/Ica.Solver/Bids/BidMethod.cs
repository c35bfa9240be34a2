using System.Numerics;

namespace Ica.Solver.Bids;

/// <summary>
/// Exact winner determination on bids, in the integers of a <see cref="BidScale"/>. Each bid draws a priority from
/// the seed; of tied allocations, the highest total priority wins.
/// </summary>
internal sealed class BidMethod(Market market) : IMethod
{
    private readonly Experience experience = new();

    /// <summary>
    /// Made in the first solve, where its time counts against the limit. Racing threads make equal ones.
    /// </summary>
    private BidBook? book;

    public V1.Method Name => market.Settings.Method == V1.Method.Mip ? V1.Method.Mip : V1.Method.BranchAndBound;

    public BidScale Scale { get; } = BidScale.Of(market);

    public Solution Solve(Problem problem, Budget budget)
    {
        var all = Book(budget);
        Bid[][] economy = [.. problem.Economy.SelectMany(all.GroupsOf)];
        var startsByBundles = problem.Starts.Select(start => IdsOfBidsOn(start, economy));
        HashSet<int>[] starts = [.. problem.StartingBids.Select(all.IdsOf), .. startsByBundles];
        var goal = problem.IsMarginal && Scale is ExactScale ? Goal.Total : Goal.Allocation;
        var progress = new Progress(found => budget.Observer?.Invoke(problem, ToSolution(found)));
        int[] absent = [.. Enumerable.Range(0, market.Bidders.Length).Except(problem.Economy)];
        var contest = new Contest(economy, goal, starts, progress) { Ceilings = [.. Ceilings(all, absent)] };

        var selection = SelectWinners(contest, budget);
        if (selection.IsProven)
            experience.Totals.Enqueue(new(absent, selection.Bound));
        return ToSolution(selection);
    }

    /// <summary>From each solved economy that lacks just one of the bidders who are present now.</summary>
    private IEnumerable<Ceiling> Ceilings(BidBook all, int[] absent)
    {
        var absentNow = absent.ToHashSet();
        foreach (var known in experience.Totals)
        {
            // A ceiling makes one group win, which says nothing of a bidder with several.
            var returning = Array.FindAll(known.Absent, i => !absentNow.Contains(i));
            if (returning is [var bidder] && all.GroupsOf(bidder) is [var onlyGroup])
                yield return new(onlyGroup, known.Surplus);
        }
    }

    private static HashSet<int> IdsOfBidsOn(Bundle[] bundles, Bid[][] economy)
    {
        return [.. economy.SelectMany(group => group).Where(IsOnItsBundle).Select(bid => bid.Id)];

        bool IsOnItsBundle(Bid bid) => bid.Placed is { } placed && placed.Bundle.Equals(bundles[placed.Bidder]);
    }

    private Solution ToSolution(Selection selection)
    {
        var (bundles, winningBids) = market.Assign([.. selection.PlacedWinners]);
        var termination = selection.IsProven ? V1.Termination.Optimal : V1.Termination.TimeLimit;
        return new(bundles, termination, Scale.ToMoney(selection.Bound)) { WinningBids = winningBids };
    }

    /// <summary>
    /// The best total when what each winner bids is lowered by its discount, and who then wins.
    /// Null without a proof.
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

        var all = Book(budget);
        DiscountedBids[] discounted = [.. problem.Economy.Select(i => all.Discounted(i, discount(i), denominator))];
        Bid[][] groups = [.. discounted.SelectMany(bids => bids.Groups)];
        var selection = SelectWinners(new(groups, Goal.Offer, Starts: [], new(_ => { })), budget);
        if (!selection.IsProven)
            return null;

        var amount = Selection.TotalSurplus(selection.Winners) - discounted.Sum(bids => bids.Excess);
        return new(amount, [.. selection.PlacedWinners.Select(bid => bid.Bidder)]);
    }

    private BidBook Book(Budget budget) => book ??= new BidBook(market, Scale, budget.Token);

    private Selection SelectWinners(Contest contest, Budget budget)
    {
        // Payments in floating point depend on which of the tied offers is found, so that must not depend on timing.
        var mayReuse = contest.Goal != Goal.Offer || Scale is ExactScale;
        var search = new WinnerSearch(contest, Book(budget).Units, mayReuse ? experience : new(), budget);
        if (Name != V1.Method.Mip && !search.IsTooLarge)
            return search.Run();

        contest.Progress.Report(search.BestSoFar);
        return new BidProgram(contest.Bids, Book(budget).Units, budget).Improve(search.BestSoFar());
    }
}

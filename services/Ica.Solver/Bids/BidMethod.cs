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

    private readonly Report[][] eligibleBids = [.. market.Bidders.Select(EligibleBids)];
    private readonly Experience experience = new();

    /// <summary>
    /// Made in the first solve, where its time counts against the limit. Racing threads make equal ones.
    /// </summary>
    private Bid[][]? bids;

    public V1.Method Name => market.Settings.Method == V1.Method.Mip ? V1.Method.Mip : V1.Method.BranchAndBound;

    public BidScale Scale { get; } = BidScale.Of(market);

    public Solution Solve(Problem problem, Budget budget)
    {
        var all = AllBids(budget);
        Bid[][] economy = [.. problem.Economy.Select(i => all[i])];
        HashSet<int>[] starts = [.. problem.Starts.Select(start => IdsOfBidsOn(start, economy))];
        var goal = problem.IsMarginal && Scale is ExactScale ? Goal.Total : Goal.Allocation;
        var progress = new Progress(found => budget.Observer?.Invoke(problem, ToSolution(problem, found)));
        int[] absent = [.. Enumerable.Range(0, all.Length).Except(problem.Economy)];
        var contest = new Contest(economy, goal, starts, progress) { Ceilings = [.. Ceilings(all, absent)] };

        var selection = SelectWinners(contest, budget);
        if (selection.IsProven)
            experience.Totals.Enqueue(new(absent, selection.Bound));
        return ToSolution(problem, selection);
    }

    /// <summary>From each solved economy that lacks just one of the bidders who are present now.</summary>
    private IEnumerable<Ceiling> Ceilings(Bid[][] all, int[] absent)
    {
        var absentNow = absent.ToHashSet();
        foreach (var known in experience.Totals)
        {
            if (Array.FindAll(known.Absent, i => !absentNow.Contains(i)) is [var bidder])
                yield return new(all[bidder], known.Surplus);
        }
    }

    private static HashSet<int> IdsOfBidsOn(Bundle[] bundles, Bid[][] economy) =>
        [.. economy.SelectMany(own => own).Where(bid => bid.Bundle.Equals(bundles[bid.Bidder])).Select(bid => bid.Id)];

    private Solution ToSolution(Problem problem, Selection selection)
    {
        var bundles = selection.Winners.Select(bid => bid?.Bundle ?? Bundle.Empty);
        var termination = selection.IsProven ? V1.Termination.Optimal : V1.Termination.TimeLimit;
        return new(market.Allocation(problem, bundles), termination, Scale.ToMoney(selection.Bound));
    }

    /// <summary>
    /// The best total when all bids of each bidder are lowered by its discount, and who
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

        var all = AllBids(budget);
        Bid[][] lowered = [.. problem.Economy.Select(i => Lower(all[i], discount(i), denominator))];
        var selection = SelectWinners(new(lowered, Goal.Offer, Starts: [], new(_ => { })), budget);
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

    private Bid[][] AllBids(Budget budget) =>
        bids ??= [.. Enumerable.Range(0, eligibleBids.Length).Select(i => InSteps(i, budget))];

    private Bid[] InSteps(int bidder, Budget budget)
    {
        budget.Token.ThrowIfCancellationRequested();
        var id = eligibleBids.Take(bidder).Select(own => own.Length).Sum();
        var meetingReserve = new List<Bid>();
        foreach (var bid in eligibleBids[bidder])
        {
            if (Scale.Surplus(bid) is { } surplus)
                meetingReserve.Add(new Bid(id++, bidder, bid.Bundle, surplus, Priority(bidder, bid.Bundle)));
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
        var lowered = own.Select(bid => bid with { Surplus = bid.Surplus * denominator - discount, Priority = 0 });
        return [.. lowered.Where(bid => bid.Surplus > 0)];
    }

    private Selection SelectWinners(Contest contest, Budget budget)
    {
        // Payments in floating point depend on which of the tied offers is found, so that must not depend on timing.
        var mayReuse = contest.Goal != Goal.Offer || Scale is ExactScale;
        var search = new WinnerSearch(contest, market.Catalogue.Units, mayReuse ? experience : new(), budget);
        if (Name != V1.Method.Mip && !search.IsTooLarge)
            return search.Run();

        contest.Progress.Report(search.BestSoFar);
        return new BidProgram(contest.Bids, market.Catalogue.Units, budget).Improve(search.BestSoFar());
    }
}

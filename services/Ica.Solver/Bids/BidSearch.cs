using System.Numerics;
using System.Runtime.CompilerServices;

namespace Ica.Solver.Bids;

/// <summary>
/// Depth-first branch and bound over bidders, in integers. At any prices, no allocation has more surplus than
///     the price of the supply + the sum of the bidders' highest profits.
/// </summary>
/// <typeparam name="T">Integers that are wide enough for the sums of the bids and of the prices.</typeparam>
internal sealed class BidSearch<T>
    where T : struct, IBinaryInteger<T>
{
    // The search counts its work instead of its time, so that it stops at the same point on every machine.
    private const int WorkPerNode = 20;
    private const int WorkPerBidder = 8;
    private const int WorkPerBid = 4;
    private const int GoodsPerUnitOfWork = 4;

    private readonly Budget budget;
    private readonly T[] prices;
    private readonly T rootBound;

    /// <summary>For each bidder, most profitable first.</summary>
    private readonly Option[][] options;

    private readonly int[] unitsLeft;
    private readonly int[] unitsWanted;
    private readonly Bid?[] chosen;
    private Bid?[] best;
    private Score bestScore;
    private long workLeft;

    public BidSearch(Bid[][] bids, int[] units, Budget budget)
    {
        this.budget = budget;
        unitsLeft = [.. units];
        unitsWanted = new int[units.Length];
        chosen = new Bid?[bids.Length];
        best = new Bid?[bids.Length];

        prices = [.. BidPrices.Of(bids, units, budget).Select(T.CreateChecked)];
        options = [.. bids.Select((own, bidder) => RankOptions(bidder, own))];

        var supplyPrice = Price(Bundle.FromCounts(units));
        rootBound = options.Aggregate(supplyPrice, (sum, own) => sum + own[0].Profit);
    }

    public Selection Run(long workLimit)
    {
        // A greedy allocation first, so that there is one however soon time runs out.
        AllocateGreedily();

        workLeft = workLimit;
        if (workLeft > 0)
            Descend(options, new Score(T.Zero, 0));

        var isProven = workLeft > 0;
        return new(best, isProven, BigInteger.CreateChecked(isProven ? bestScore.Surplus : rootBound));
    }

    /// <summary>The bids that can be part of an allocation as good as the best found.</summary>
    public Bid[][] Survivors() => [.. options.Select(SurvivorsAmong)];

    private Bid[] SurvivorsAmong(Option[] own)
    {
        var boundOfOthers = rootBound - own[0].Profit;
        var promising = own.Where(option => boundOfOthers + option.Profit >= bestScore.Surplus);
        return [.. promising.Select(option => option.Bid).OfType<Bid>()];
    }

    private Option[] RankOptions(int bidder, Bid[] bids)
    {
        var winNothing = new Option(bidder, Bid: null, Surplus: T.Zero, Profit: T.Zero);
        var all = bids.Select(bid => OptionOf(bidder, bid)).Append(winNothing);
        return [.. all.OrderByDescending(option => option.Profit).ThenByDescending(option => option.Bid?.Priority)];
    }

    private Option OptionOf(int bidder, Bid bid)
    {
        var surplus = T.CreateChecked(bid.Surplus);
        return new(bidder, bid, surplus, surplus - Price(bid.Bundle));
    }

    private T Price(Bundle bundle)
    {
        var price = T.Zero;
        for (var lot = 0; lot < bundle.Goods.Length; lot++)
            price += prices[bundle.Goods[lot]] * T.CreateTruncating(bundle.Counts[lot]);
        return price;
    }

    private void AllocateGreedily()
    {
        int[] unsold = [.. unitsLeft];
        var byProfit = options.SelectMany(own => own).OrderByDescending(option => option.Profit);
        foreach (var option in byProfit)
        {
            if (option.Bid is not { } bid || best[option.Bidder] is not null || !bid.Bundle.FitsIn(unsold))
                continue;

            best[option.Bidder] = bid;
            bestScore = bestScore.Plus(option);
            bid.Bundle.AddTo(unsold, -1);
        }
    }

    /// <param name="open">For each undecided bidder, its options that still fit, most profitable first.</param>
    /// <param name="score">Of the bids chosen so far.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Descend(Option[][] open, Score score)
    {
        if (score.Beats(bestScore))
        {
            bestScore = score;
            best = [.. chosen];
        }

        if (open.Length == 0)
            return;
        if (budget.IsSpent)
            workLeft = 0;

        var bounds = BoundsBelow(open, score);
        var branches = WithFewestOptions(open);
        foreach (var option in branches)
        {
            var boundByPrices = bounds.ByPrices - branches[0].Profit + option.Profit;
            var atBest = new Score(T.Min(boundByPrices, bounds.ByHighestBids), bounds.Priority);
            if (workLeft <= 0 || !atBest.Beats(bestScore))
                return;

            Choose(option);
            var rest = Narrow(open, branches, boundByPrices - bestScore.Surplus);
            if (rest is not null)
                Descend(rest, score.Plus(option));
            Undo(option);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private NodeBounds BoundsBelow(Option[][] open, Score score)
    {
        var byPrices = score.Surplus;
        var byHighestBids = score.Surplus;
        var priority = score.Priority;
        Array.Clear(unitsWanted);
        foreach (var own in open)
        {
            var highestSurplus = T.Zero;
            var highestPriority = 0L;
            foreach (var option in own)
            {
                if (option.Bid is not { } bid)
                    continue;
                highestSurplus = T.Max(highestSurplus, option.Surplus);
                highestPriority = Math.Max(highestPriority, bid.Priority);
                bid.Bundle.AddTo(unitsWanted, 1);
                workLeft -= WorkPerBid + bid.Bundle.Goods.Length / GoodsPerUnitOfWork;
            }

            byPrices += own[0].Profit;
            byHighestBids += highestSurplus;
            priority += highestPriority;
        }

        // Units that no open bid wants stay unsold, so their price does not count towards the bound.
        for (var g = 0; g < unitsLeft.Length; g++)
            byPrices += prices[g] * T.CreateTruncating(Math.Min(unitsLeft[g], unitsWanted[g]));

        workLeft -= WorkPerNode + unitsLeft.Length / GoodsPerUnitOfWork + WorkPerBidder * open.Length;
        return new(byPrices, byHighestBids, priority);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Option[] WithFewestOptions(Option[][] open)
    {
        var fewest = open[0];
        foreach (var own in open)
        {
            if (own.Length < fewest.Length)
                fewest = own;
        }

        return fewest;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Choose(Option option)
    {
        chosen[option.Bidder] = option.Bid;
        option.Bid?.Bundle.AddTo(unitsLeft, -1);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Undo(Option option)
    {
        option.Bid?.Bundle.AddTo(unitsLeft, 1);
        chosen[option.Bidder] = null;
    }

    /// <summary>
    /// The other bidders' options that fit, and that give up at most <paramref name="affordableLoss"/> of profit.
    /// Null if a bidder has none.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Option[][]? Narrow(Option[][] open, Option[] decided, T affordableLoss)
    {
        var rest = new List<Option[]>(open.Length);
        var kept = new List<Option>();
        foreach (var own in open)
        {
            if (own == decided)
                continue;

            kept.Clear();
            foreach (var option in own)
            {
                if (own[0].Profit - option.Profit > affordableLoss)
                    break;
                if (option.Bid is null || option.Bid.Bundle.FitsIn(unitsLeft))
                    kept.Add(option);
            }

            workLeft -= own.Length;
            if (kept.Count == 0)
                return null;

            affordableLoss -= own[0].Profit - kept[0].Profit;
            var canOnlyLose = kept is [{ Bid: null }];
            if (!canOnlyLose)
                rest.Add(kept.Count == own.Length ? own : [.. kept]);
        }

        return [.. rest];
    }

    /// <summary>A bid, or null for winning nothing, with its profit at the prices.</summary>
    private sealed record Option(int Bidder, Bid? Bid, T Surplus, T Profit);

    /// <summary>Two upper bounds on the surplus of the allocations below a node, and one on their priority.</summary>
    private readonly record struct NodeBounds(T ByPrices, T ByHighestBids, long Priority);

    /// <summary>Allocations rank by surplus, and then by priority.</summary>
    private readonly record struct Score(T Surplus, long Priority)
    {
        public bool Beats(Score other) =>
            Surplus == other.Surplus ? Priority > other.Priority : Surplus > other.Surplus;

        public Score Plus(Option option) => new(Surplus + option.Surplus, Priority + (option.Bid?.Priority ?? 0));
    }
}

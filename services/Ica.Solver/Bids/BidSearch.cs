using System.Runtime.CompilerServices;
using Ica.Solver.Bounds;

namespace Ica.Solver.Bids;

/// <summary>Depth-first branch and bound over bidders, in integers, with the price bound of <see cref="PriceProgram"/>.</summary>
internal sealed class BidSearch
{
    private readonly Budget budget;
    private readonly int[] left;
    private readonly long[] prices;
    private readonly Option[][] options;
    private readonly Bid?[] chosen;
    private readonly int[] wanted;
    private readonly long rootBound;
    private Bid?[] best;
    private (long Surplus, long Priority) record;
    private long work;

    public BidSearch(Bid[][] bids, int[] units, Budget budget)
    {
        (this.budget, left, wanted, chosen, best) = (
            budget,
            [.. units],
            new int[units.Length],
            new Bid?[bids.Length],
            new Bid?[bids.Length]
        );
        double scale = Math.Max(1, bids.Max(own => own.Select(bid => bid.Surplus).DefaultIfEmpty().Max()));
        prices =
        [
            .. PriceProgram
                .Solve(units, bids.Length, scale, 1e-4, (i, at) => Demand(bids[i], at), budget)
                .Select((price, g) => (long)Math.Min(price, 1e17 / units.Length / units[g])),
        ];
        options =
        [
            .. bids.Select(
                (own, i) =>
                    own.Select(bid => new Option(
                            i,
                            bid,
                            bid.Surplus - bid.Bundle.Lots.Sum(lot => prices[lot.Good] * lot.Count)
                        ))
                        .Append(new(i, null, 0))
                        .OrderByDescending(option => option.Profit)
                        .ThenByDescending(option => option.Bid?.Priority)
                        .ToArray()
            ),
        ];
        rootBound = units.Select((count, g) => count * prices[g]).Sum() + options.Sum(own => own[0].Profit);
    }

    public Selection Run(long workLimit)
    {
        // A greedy allocation first, so that there is one however soon time runs out.
        foreach (
            var option in options
                .SelectMany(own => own)
                .Where(option => option.Bid is not null)
                .OrderByDescending(option => option.Profit)
        )
        {
            if (best[option.Bidder] is not null || !option.Bid!.Bundle.FitsIn(left))
                continue;
            (best[option.Bidder], record) = (
                option.Bid,
                (record.Surplus + option.Bid.Surplus, record.Priority + option.Bid.Priority)
            );
            option.Bid.Bundle.AddTo(left, -1);
        }

        foreach (var bid in best)
            bid?.Bundle.AddTo(left, 1);
        work = workLimit;
        if (work > 0)
            Descend(options, 0, 0);
        return new(best, work > 0, work > 0 ? record.Surplus : rootBound);
    }

    /// <summary>The bids that can be part of an allocation as good as the best found.</summary>
    public Bid[][] Survivors() =>
        [
            .. options.Select(own =>
                own.Where(option => rootBound - own[0].Profit + option.Profit >= record.Surplus)
                    .Select(option => option.Bid)
                    .OfType<Bid>()
                    .ToArray()
            ),
        ];

    private static Report[] Demand(Bid[] bids, double[] prices) =>
        [
            .. bids.Select(bid => new Report(bid.Bundle, bid.Surplus))
                .Append(new(Bundle.Empty, 0))
                .OrderByDescending(offer => offer.Value - offer.Bundle.Cost(prices))
                .Take(8),
        ];

    /// <param name="open">For each undecided bidder, its options that still fit, most profitable first.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Descend(Option[][] open, long surplus, long priority)
    {
        if ((surplus, priority).CompareTo(record) > 0)
            (record, best) = ((surplus, priority), [.. chosen]);
        if (open.Length == 0)
            return;
        if (budget.IsSpent)
            work = 0;

        // Units that no open bid wants stay unsold, so their price does not count towards the bound.
        long priceBound = surplus,
            plainBound = surplus,
            priorityBound = priority;
        var next = open[0];
        Array.Clear(wanted);
        foreach (var own in open)
        {
            long highest = 0,
                luckiest = 0;
            foreach (var option in own)
            {
                if (option.Bid is not { } bid)
                    continue;
                (highest, luckiest) = (Math.Max(highest, bid.Surplus), Math.Max(luckiest, bid.Priority));
                bid.Bundle.AddTo(wanted, 1);
                work -= 4 + bid.Bundle.Goods.Length / 4;
            }

            (priceBound, plainBound, priorityBound) = (
                priceBound + own[0].Profit,
                plainBound + highest,
                priorityBound + luckiest
            );
            if (own.Length < next.Length)
                next = own;
        }

        for (var g = 0; g < left.Length; g++)
            priceBound += prices[g] * Math.Min(left[g], wanted[g]);
        work -= 20 + left.Length / 4 + 8 * open.Length;
        foreach (var option in next)
        {
            var bound = priceBound - next[0].Profit + option.Profit;
            if (work <= 0 || (Math.Min(bound, plainBound), priorityBound).CompareTo(record) <= 0)
                return;
            chosen[option.Bidder] = option.Bid;
            option.Bid?.Bundle.AddTo(left, -1);
            if (Narrow(open, next, bound - record.Surplus) is { } rest)
                Descend(rest, surplus + (option.Bid?.Surplus ?? 0), priority + (option.Bid?.Priority ?? 0));
            option.Bid?.Bundle.AddTo(left, 1);
            chosen[option.Bidder] = null;
        }
    }

    /// <summary>The other bidders' options that fit and lose at most <paramref name="room"/>. Null if a bidder has none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Option[][]? Narrow(Option[][] open, Option[] decided, long room)
    {
        var (rest, kept) = (new List<Option[]>(open.Length), new List<Option>());
        foreach (var own in open)
        {
            if (own == decided)
                continue;
            kept.Clear();
            foreach (var option in own)
            {
                if (own[0].Profit - option.Profit > room)
                    break;
                if (option.Bid is null || option.Bid.Bundle.FitsIn(left))
                    kept.Add(option);
            }

            work -= own.Length;
            if (kept.Count == 0)
                return null;
            room -= own[0].Profit - kept[0].Profit;
            if (kept is not [{ Bid: null }])
                rest.Add(kept.Count == own.Length ? own : [.. kept]);
        }

        return [.. rest];
    }

    /// <summary>A bid, or null for winning nothing, with its profit at the prices.</summary>
    private sealed record Option(int Bidder, Bid? Bid, long Profit);
}

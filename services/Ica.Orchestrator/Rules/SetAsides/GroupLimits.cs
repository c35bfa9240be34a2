using Ica.Orchestrator.Auctions;

namespace Ica.Orchestrator.Rules.SetAsides;

/// <summary>What mechanisms make of set-asides while they ask. The solver enforces them in the outcome.</summary>
internal static class GroupLimits
{
    /// <summary>The goods that a group demands, of each set-aside whose limit its demands together exceed.</summary>
    public static HashSet<int> OverDemandedGoods(Sale sale, Func<int, Bundle> demandOf)
    {
        Bundle[] demands = [.. sale.Bidders.Select(demandOf)];
        var exceeded = sale.SetAsides.Where(setAside => !setAside.Allows(demands));
        return [.. exceeded.SelectMany(GoodsDemandedUnder)];

        IEnumerable<int> GoodsDemandedUnder(SetAside setAside) =>
            setAside.Bidders.SelectMany(member => demands[member].Goods.ToArray()).Where(setAside.Limit.Covers);
    }

    /// <summary>Keeps each bundle, the most valuable first, if the set-asides still have room for it.</summary>
    public static Allocation Trim(Sale sale, Allocation allocation, Func<int, double> valueTo)
    {
        if (sale.SetAsides.Allow(allocation.Bundles))
            return allocation;

        Bundle[] kept = [.. sale.Bidders.Select(_ => Bundle.Empty)];
        var winners = sale.Bidders.Where(bidder => !allocation[bidder].IsEmpty);
        foreach (var winner in winners.OrderByDescending(valueTo))
        {
            kept[winner] = allocation[winner];
            if (!sale.SetAsides.Allow(kept))
                kept[winner] = Bundle.Empty;
        }

        return new Allocation(kept);
    }
}

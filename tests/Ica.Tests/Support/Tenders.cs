namespace Ica.Tests.Support;

/// <summary>A supplier's cost for a bundle. At most one of its tenders in a group wins.</summary>
internal sealed record Tender(int Supplier, Bundle Bundle, decimal Cost, int Group = 0);

/// <summary>Purchases by brute force, in costs and without any notion of savings.</summary>
internal static class Tenders
{
    /// <summary>The least cost of all units, from tenders or at their ceilings. Null if some cannot be had.</summary>
    public static decimal? LeastCost(Catalogue catalogue, IEnumerable<Tender> tenders)
    {
        var groups = tenders.GroupBy(tender => (tender.Supplier, tender.Group)).ToArray();
        return From(0, []);

        decimal? From(int group, Bundle[] awarded)
        {
            if (!catalogue.Supplies(awarded))
                return null;
            if (group == groups.Length)
                return CostElsewhere(catalogue, awarded);

            var withTender = groups[group].Select(tender => tender.Cost + From(group + 1, [.. awarded, tender.Bundle]));
            return withTender.Append(From(group + 1, awarded)).Min();
        }
    }

    /// <summary>The supplier's cost, plus what it saves the buyer. Null if it is indispensable.</summary>
    public static decimal? VcgPayment(Catalogue catalogue, Tender[] tenders, int supplier, decimal cost)
    {
        var rivals = tenders.Where(tender => tender.Supplier != supplier);
        return cost + LeastCost(catalogue, rivals) - LeastCost(catalogue, tenders);
    }

    public static decimal? CostElsewhere(Catalogue catalogue, IEnumerable<Bundle> awarded)
    {
        decimal? cost = 0;
        foreach (var (good, count) in catalogue.LeftBy(awarded).Lots)
            cost += count * (decimal?)catalogue.Goods[good].CeilingPrice;
        return cost;
    }
}

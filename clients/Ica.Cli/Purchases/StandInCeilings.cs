namespace Ica.Cli.Purchases;

/// <summary>
/// A good without a ceiling price must come from a supplier. It gets a ceiling so high that the best allocation leaves
/// it only if no bids cover it, and that the ceiling sets a payment only if a supplier is indispensable.
/// </summary>
internal sealed class StandInCeilings
{
    public StandInCeilings(Catalogue catalogue, IEnumerable<Report> bids, int suppliers, V1.PaymentRule rule)
    {
        MostCost = MostCostOf(catalogue, bids);

        // A core constraint adds up the margins of several winners, and each margin is below MostCost.
        var margins = rule.SelectsCore() ? Math.Min(suppliers, catalogue.Units.Sum()) : 1;
        var standIn = (margins + 1) * MostCost;
        Ceilings = new([.. catalogue.Goods.Select(good => good.CeilingPrice ?? standIn)]);
    }

    /// <summary>
    /// A whole number above the total cost of any allocation that needs no stand-in. Only an indispensable supplier is
    /// paid more.
    /// </summary>
    public double MostCost { get; }

    /// <summary>The given ceilings, and the stand-ins.</summary>
    public Ceilings Ceilings { get; }

    /// <summary>With each bid's cost spread evenly over its units, no unit costs more than its dearest share.</summary>
    private static double MostCostOf(Catalogue catalogue, IEnumerable<Report> bids)
    {
        double[] dearest = [.. catalogue.Goods.Select(good => good.CeilingPrice ?? 0)];
        foreach (var bid in bids)
        {
            var share = bid.Value / bid.Bundle.Size;
            foreach (var good in bid.Bundle.Goods)
                dearest[good] = Math.Max(dearest[good], share);
        }

        return Math.Ceiling(Bundle.FromCounts(catalogue.Units).Cost(dearest)) + 1;
    }
}

using static Ica.Valuation.Domains.Sats.MultiRegion.MrvmMap;

namespace Ica.Valuation.Domains.Sats.MultiRegion;

/// <summary>A bidder's most profitable bundles, grown region by region at each level of coverage.</summary>
internal sealed class MrvmDemand(MrvmBidder bidder, Shelf shelf, int count)
{
    private readonly double[][] regionCosts =
    [
        .. Enumerable.Range(0, Regions).Select(region => shelf.Costs(Holdings, firstGood: Bands * region)),
    ];

    private IEnumerable<int> Levels => Enumerable.Range(0, bidder.Coverage.Length);

    public Bundle[] BestBundles()
    {
        var best = MostProfitable(Levels.SelectMany(BestAtLevel));
        return [.. best.Select(bundle => BundleOf(bundle.HoldingsSoFar()))];
    }

    private List<PartialBundle> BestAtLevel(int level)
    {
        // The best partial bundles, by the number of regions missing so far.
        List<PartialBundle>[] best = [.. Levels.Select(_ => new List<PartialBundle>())];
        best[0].Add(PartialBundle.Start);

        for (var region = 0; region < Regions; region++)
            best = AddRegion(best, region, bidder.Coverage[level]);
        return best[level];
    }

    private List<PartialBundle>[] AddRegion(List<PartialBundle>[] before, int region, double coverageFactor)
    {
        var values = bidder.RegionValues[region];
        var costs = regionCosts[region];
        var holdings = HoldingsWorthTrying(values, costs, coverageFactor);

        List<PartialBundle>[] extended = [.. Levels.Select(_ => new List<PartialBundle>())];
        foreach (var missingBefore in Levels)
        {
            foreach (var holding in holdings)
            {
                var missing = holding == EmptyHolding ? Math.Min(missingBefore + 1, bidder.LastLevel) : missingBefore;
                foreach (var start in before[missingBefore])
                {
                    var profit = start.Profit + coverageFactor * values[holding] - costs[holding];
                    extended[missing].Add(new(profit, holding, start));
                }
            }
        }

        return [.. extended.Select(MostProfitable)];
    }

    /// <summary>The available holdings. For a single best bundle, the empty one and the best other will do.</summary>
    private int[] HoldingsWorthTrying(double[] values, double[] costs, double coverageFactor)
    {
        var available = Enumerable.Range(1, Holdings.Size - 1).Where(holding => double.IsFinite(costs[holding]));
        if (count == 1)
            return [EmptyHolding, .. available.OrderByDescending(ProfitOf).Take(1)];
        return [EmptyHolding, .. available];

        double ProfitOf(int holding) => coverageFactor * values[holding] - costs[holding];
    }

    private List<PartialBundle> MostProfitable(IEnumerable<PartialBundle> bundles) =>
        [.. bundles.OrderByDescending(bundle => bundle.Profit).Take(count)];

    /// <summary>A holding in one region, after those in the regions before it.</summary>
    private sealed record PartialBundle(double Profit, int Holding, PartialBundle? Before)
    {
        public static PartialBundle Start { get; } = new(Profit: 0, EmptyHolding, Before: null);

        public IEnumerable<int> HoldingsSoFar() => Before is null ? [] : Before.HoldingsSoFar().Append(Holding);
    }
}

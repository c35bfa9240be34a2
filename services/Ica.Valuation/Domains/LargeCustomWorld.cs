namespace Ica.Valuation.Domains;

/// <summary>
/// Made-up bidders on a catalogue that is too large for tables. A bidder improves a bundle one good at a time, once
/// from nothing and once from all that is available, and takes the better result. That may miss the best bundle.
/// </summary>
internal sealed class LargeCustomWorld(Catalogue catalogue, CustomDomain.Bidder[] bidders) : World(catalogue, bidders)
{
    public override IReadOnlyList<Bundle> Demand(int bidder, Shelf shelf, int count)
    {
        int[][] starts = [new int[Catalogue.Count], [.. shelf.UnitPrices.Select(prices => prices.Length)]];
        var results = starts.Select(counts => Bundle.FromCounts(Improved(counts, bidders[bidder], shelf)));
        return [.. results.Distinct().OrderByDescending(ProfitOf).Take(count)];

        double ProfitOf(Bundle bundle) => bidders[bidder].Value(bundle.ToCounts(Catalogue.Count)) - shelf.Cost(bundle);
    }

    protected override EfficientAllocation Allocate(bool withMarginals, CancellationToken cancel) =>
        throw new InputException(
            "catalogue",
            $"the optimum of made-up bidders needs a catalogue of at most {Limits.TableBundles} bundles"
        );

    /// <summary>
    /// Goods only complement each other, so from either start the counts move one way, and this ends.
    /// </summary>
    private static int[] Improved(int[] counts, CustomDomain.Bidder bidder, Shelf shelf)
    {
        var hasChanged = true;
        while (hasChanged)
        {
            hasChanged = false;
            for (var good = 0; good < counts.Length; good++)
            {
                var best = bidder.BestCount(good, counts, shelf.UnitPrices[good]);
                hasChanged |= best != counts[good];
                counts[good] = best;
            }
        }

        return counts;
    }
}

using static Ica.Valuation.Domains.Sats.MultiRegion.MrvmMap;

namespace Ica.Valuation.Domains.Sats.MultiRegion;

/// <summary>
/// Exact demands and optima in MRVM. Regions are linked only through the national bidders' coverage, so once each
/// such bidder has a level (no region missing, at most one, any number) the rest is a recursion over regions.
/// </summary>
internal sealed class MrvmWorld(double[] baseCapacities, MrvmBidder[] bidders) : World(Goods, bidders)
{
    public double[] BaseCapacities { get; } = baseCapacities;

    /// <summary>SATS numbers the items by band, then by lot, then by region.</summary>
    public override int[] Items(int good)
    {
        var region = good / Bands;
        var lotsOfEarlierBands = Holdings.Units[..(good % Bands)].Sum();
        var lots = Enumerable.Range(lotsOfEarlierBands, Catalogue.Units[good]);
        return [.. lots.Select(lot => Regions * lot + region)];
    }

    public override IReadOnlyList<Bundle> Demand(int bidder, Shelf shelf, int count) =>
        new MrvmDemand(bidders[bidder], shelf, count).BestBundles();

    protected override EfficientAllocation Allocate(bool withMarginals, CancellationToken cancel)
    {
        var bundles = MrvmAllocation.Best(bidders, cancel).Bundles();
        if (!withMarginals)
            return new(bundles, WelfareWithout: null);

        return new(bundles, [.. Enumerable.Range(0, bidders.Length).Select(i => WelfareWithout(i, cancel))]);
    }

    private double WelfareWithout(int bidder, CancellationToken cancel)
    {
        MrvmBidder[] others = [.. bidders.Where((_, i) => i != bidder)];
        return MrvmAllocation.Best(others, cancel).Welfare;
    }
}

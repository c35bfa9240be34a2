namespace Ica.Valuation.Worlds;

/// <param name="WelfareWithout">The best welfare of each bidder's marginal economy; null unless asked for.</param>
internal sealed record EfficientAllocation(Bundle[] Bundles, double[]? WelfareWithout);

/// <summary>One instance of a domain. Its catalogue joins identical items into one good.</summary>
internal abstract class World(Catalogue catalogue, IReadOnlyList<TrueBidder> bidders)
{
    public Catalogue Catalogue { get; } = catalogue;

    public IReadOnlyList<TrueBidder> Bidders { get; } = bidders;

    /// <summary>Whether welfare is net of the reserve prices of the units sold.</summary>
    public virtual bool CountsReservePrices => false;

    /// <summary>The item numbers of a good's units. By default they run on from good to good.</summary>
    public virtual int[] Items(int good)
    {
        var firstItem = Catalogue.Units[..good].Sum();
        return [.. Enumerable.Range(firstItem, Catalogue.Units[good])];
    }

    /// <summary>
    /// The most profitable bundles within the bidder's limits, best first. The first holds no useless unit. A world
    /// that cannot respect the shelf's limits leaves them to <see cref="Shedding"/>.
    /// </summary>
    public abstract IReadOnlyList<Bundle> Demand(int bidder, Shelf shelf, int count);

    /// <summary>The efficient allocation, with the payments of VCG if they are asked for.</summary>
    public Award[] Optimum(bool withPayments, CancellationToken cancel)
    {
        var (bundles, welfareWithout) = Allocate(withPayments, cancel);
        Award[] awards = [.. bundles.Select((bundle, i) => new Award(bundle, Value(i, bundle)))];
        if (welfareWithout is null)
            return awards;

        var welfare = awards.Sum(award => award.Value);
        return [.. awards.Select((award, i) => WithVcgPayment(award, welfare, welfareWithout[i]))];
    }

    protected abstract EfficientAllocation Allocate(bool withMarginals, CancellationToken cancel);

    private static Award WithVcgPayment(Award award, double welfare, double welfareWithout)
    {
        var lossOfOthers = welfareWithout - (welfare - award.Value);
        return award with { Payment = Math.Clamp(lossOfOthers, 0, award.Value) };
    }

    private double Value(int bidder, Bundle bundle) => Bidders[bidder].Value(bundle.ToCounts(Catalogue.Count));
}

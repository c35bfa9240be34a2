namespace Ica.Orchestrator.Auctions;

/// <summary>An auction's resolved specification, read once into the core types.</summary>
internal sealed class Setup
{
    public Setup(V1.AuctionSpec spec)
    {
        (Spec, Catalogue, Currency) = (spec, spec.Catalogue.ToCore(), new(spec.CurrencyUnit));
        var common = spec.Limits.ToCore(Catalogue);
        Limits = Require.Each(spec.Bidders, "bidders", bidder =>
            (AllocationLimit[])[.. common, .. bidder.Limits.ToCore(Catalogue)]
        );
        Bidders = [.. Enumerable.Range(0, spec.Bidders.Count)];
        IsLive = HasRemoteBidders(spec);
    }

    public V1.AuctionSpec Spec { get; }

    public Catalogue Catalogue { get; }

    public Currency Currency { get; }

    /// <summary>The positions of all bidders.</summary>
    public int[] Bidders { get; }

    /// <summary>All limits that bind each bidder.</summary>
    public AllocationLimit[][] Limits { get; }

    /// <summary>Whether any bidder is remote.</summary>
    public bool IsLive { get; }

    /// <summary>How many bundles of its own choice a bidder may bid on. Half of the solver's limit is kept for them, and half for queries.</summary>
    public int MostOwnBids => Math.Min(1000, Core.Limits.Bids / 2 / Bidders.Length);

    public static bool HasRemoteBidders(V1.AuctionSpec spec) => spec.Bidders.Any(bidder => bidder.Simulated is null);

    public IEnumerable<V1.AllocationLimit> LimitMessages(int bidder) => Spec.Limits.Concat(Spec.Bidders[bidder].Limits);
}

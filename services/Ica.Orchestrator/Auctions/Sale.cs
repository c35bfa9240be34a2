namespace Ica.Orchestrator.Auctions;

/// <summary>What is sold, to whom, and by which rules. A bidder is known by its position.</summary>
internal sealed class Sale
{
    private const int MostOwnBidsOfOneBidder = 1000;

    public required string Name { get; init; }

    public required Catalogue Catalogue { get; init; }

    public required Currency Currency { get; init; }

    public required IReadOnlyList<string> BidderNames { get; init; }

    /// <summary>All limits that bind each bidder.</summary>
    public required IReadOnlyList<AllocationLimit[]> Limits { get; init; }

    /// <summary>Whether any bidder is remote.</summary>
    public required bool IsLive { get; init; }

    public required PaymentRule PaymentRule { get; init; }

    public required TimeSpan RoundLength { get; init; }

    /// <summary>Every random choice derives its own seed from this one.</summary>
    public required long Seed { get; init; }

    /// <summary>The specification as it is stored, for replies and for calls to other services.</summary>
    public required V1.AuctionSpec Spec { get; init; }

    /// <summary>The positions of all bidders.</summary>
    public int[] Bidders => field ??= [.. Enumerable.Range(0, BidderNames.Count)];

    /// <summary>
    /// How many bundles of its own choice a bidder may bid on. Half of the solver's limit is kept for such bids, and
    /// half for queries.
    /// </summary>
    public int MostOwnBids => Math.Min(MostOwnBidsOfOneBidder, Core.Limits.Bids / 2 / Bidders.Length);

    public bool HasName(int bidder, string name) =>
        BidderNames[bidder].Equals(name, StringComparison.OrdinalIgnoreCase);
}

using Ica.Core.Models;

namespace Ica.Tests.Support;

/// <summary>
/// The first eleven follow Leyton-Brown, Pearson and Shoham (2000), "Towards a Universal Test Suite for Combinatorial
/// Auction Algorithms". They are of the same kind as the output of its CATS program, and not the same instances.
/// </summary>
internal enum BidKind
{
    Paths,
    Regions,
    Arbitrary,
    Matching,
    Scheduling,
    L1,
    L2,
    L3,
    L4,
    L6,
    L7,
    Runs,
    Clock,
    Dense,
}

/// <summary>Draws bidders, one after another, for one catalogue.</summary>
internal interface IBidSource
{
    /// <summary>The units of each good.</summary>
    int[] Supply { get; }

    /// <summary>One bidder's XOR bids. There may be none.</summary>
    IEnumerable<Report> NextBidder();
}

internal sealed record GeneratedSale(Catalogue Catalogue, XorBids[] Bidders);

/// <summary>A seeded sale of a standard kind. Bidders are added until there are at least this many bids.</summary>
internal sealed record BidInstance(BidKind Kind, int Goods, int Bids, long Seed)
{
    public const int DecimalPlaces = 4;

    /// <summary>The least for which every kind has bids to draw.</summary>
    private const int FewestGoods = 6;

    private const int ClockBidders = 7;
    private const int DenseBidders = 10;

    public string Name => $"{Kind.ToString().ToLowerInvariant()}-{Goods}-{Bids}-seed{Seed}";

    public GeneratedSale Generate()
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(Goods, FewestGoods);
        var source = Source(Rng.For(Seed, Kind.ToString()));

        var bidders = new List<XorBids>();
        var bidCount = 0;
        while (bidCount < Bids)
        {
            var rounded = source.NextBidder().Select(bid => bid with { Value = Math.Round(bid.Value, DecimalPlaces) });
            Report[] bids = [.. rounded.Where(bid => bid.Value > 0).DistinctBy(bid => bid.Bundle)];
            if (bids.Length > 0)
                bidders.Add(new(bids));
            bidCount += bids.Length;
        }

        var goods = source.Supply.Select((units, good) => new Good($"g{good}", units));
        return new(new([.. goods]), [.. bidders]);
    }

    private IBidSource Source(Rng rng) =>
        Kind switch
        {
            BidKind.Paths => new PathBids(Goods, rng),
            BidKind.Regions => RelatedGoodsBids.Regions(Goods, rng),
            BidKind.Arbitrary => RelatedGoodsBids.Arbitrary(Goods, rng),
            BidKind.Matching => new MatchingBids(Goods, rng),
            BidKind.Scheduling => new SchedulingBids(Goods, rng),
            BidKind.Runs => new RunBids(Goods, rng),
            BidKind.Clock => new ClockBids(Goods, BidsEach(ClockBidders), rng),
            BidKind.Dense => new DenseBids(Goods, BidsEach(DenseBidders), rng),
            _ => new LegacyBids(Kind, Goods, rng),
        };

    private int BidsEach(int bidders) => (Bids + bidders - 1) / bidders;
}

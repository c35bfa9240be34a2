namespace Ica.Tests.Support;

/// <summary>A few bidders with many bids on scattered goods. Most pairs overlap, so the LP's bound is weak.</summary>
internal sealed class DenseBids(int goods, int bidsEach, Rng rng) : IBidSource
{
    private const double SmallestShare = 0.05;
    private const double LargestShare = 0.2;
    private const double PricePerGood = 110;
    private const double Deviation = 0.15;

    public int[] Supply => Draws.OneUnitEach(goods);

    public IEnumerable<Report> NextBidder() => Draws.Many(bidsEach, NextBid);

    private Report NextBid()
    {
        var size = (int)Math.Ceiling(goods * rng.Uniform(SmallestShare, LargestShare));
        return new(rng.Subset(goods, size), size * PricePerGood * rng.Factor(Deviation));
    }
}

namespace Ica.Tests.Support;

/// <summary>The older distributions: one bid a bidder, on goods drawn uniformly. Dominated bids are kept.</summary>
internal sealed class LegacyBids(BidKind kind, int goods, Rng rng) : IBidSource
{
    private const int ConstantSize = 3;
    private const double DecayProbability = 0.55;
    private const double ExponentialScale = 5;
    private const double BinomialProbability = 0.2;
    private const double HighestPrice = 1000;

    public int[] Supply => Draws.OneUnitEach(goods);

    public IEnumerable<Report> NextBidder()
    {
        var size = Math.Max(1, NextSize());
        var price = rng.Uniform(1, HighestPrice);
        var isPricedPerGood = kind is not (BidKind.L1 or BidKind.L3);
        return [new(rng.Subset(goods, size), isPricedPerGood ? size * price : price)];
    }

    private int NextSize() =>
        kind switch
        {
            BidKind.L1 or BidKind.L2 => rng.Between(1, goods),
            BidKind.L3 => ConstantSize,
            BidKind.L4 => rng.Geometric(DecayProbability, goods),
            BidKind.L6 => rng.Geometric(Math.Exp(-1 / ExponentialScale), goods),
            BidKind.L7 => Enumerable.Range(0, goods).Count(_ => rng.Happens(BinomialProbability)),
            _ => throw new InvalidOperationException($"{kind} is not a legacy distribution."),
        };
}

namespace Ica.Valuation;

/// <summary>Made-up bidders for the auctioneer's own goods, to rehearse a sale. They like neighbouring goods, and tire of further units.</summary>
internal static class CustomDomain
{
    public static World Draw(Catalogue catalogue, long seed, BidderMix mix) =>
        new TabulatedWorld(
            catalogue,
            [
                .. mix.Types(("default", 3, Limits.Bidders))
                    .Select(
                        (type, i) =>
                        {
                            var rng = Rng.For(seed, "custom", i);
                            return new Bidder(
                                type,
                                catalogue,
                                [
                                    .. catalogue.ReservePrices.Select(reserve =>
                                        rng.Uniform() < 0.7 ? (reserve > 0 ? reserve : 100) * rng.Uniform(1, 3) : 0
                                    ),
                                ]
                            );
                        }
                    ),
            ]
        );

    private sealed record Bidder(string Type, Catalogue Catalogue, double[] BaseValues) : TrueBidder(Type)
    {
        public override double Value(ReadOnlySpan<int> counts)
        {
            var value = 0.0;
            for (var g = 0; g < counts.Length; g++)
            {
                if (counts[g] == 0)
                    continue;
                var synergy = 1.0;
                foreach (var other in Catalogue.Goods[g].Neighbours)
                    synergy += counts[other] > 0 ? 0.15 : 0;
                value += BaseValues[g] * Math.Pow(counts[g], 0.8) * synergy;
            }

            return value;
        }
    }
}

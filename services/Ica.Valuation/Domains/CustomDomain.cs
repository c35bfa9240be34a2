using Ica.Core.Tables;

namespace Ica.Valuation.Domains;

/// <summary>
/// Made-up bidders for the auctioneer's own goods, to rehearse a sale. They like neighbouring goods, and tire of
/// further units. In a purchase, their values are what they save against the ceiling prices.
/// </summary>
internal static class CustomDomain
{
    private const double ChanceOfInterest = 0.7;
    private const double PriceWithoutReserve = 100;
    private const double SynergyPerNeighbour = 0.15;
    private const double UnitsExponent = 0.8;

    private static readonly UniformRange MultipleOfPrice = new(1, 3);
    private static readonly UniformRange ShareOfCeilingSaved = new(0.05, 0.25);
    private static readonly BidderType OnlyType = new("default", Standard: 3, Most: Limits.Bidders);

    public static World Draw(Catalogue catalogue, long seed, BidderMix mix)
    {
        var bidders = mix.Types(OnlyType).Select((_, i) => DrawBidder(catalogue, Rng.For(seed, "custom", i)));
        var fitsTables = BundleSpace.CountBundles(catalogue.Units) <= Limits.TableBundles;
        return fitsTables ? new TabulatedWorld(catalogue, [.. bidders]) : new LargeCustomWorld(catalogue, [.. bidders]);
    }

    private static Bidder DrawBidder(Catalogue catalogue, Rng rng) =>
        new(catalogue, [.. catalogue.Goods.Select(good => DrawBaseValue(good, rng))]);

    private static double DrawBaseValue(Good good, Rng rng)
    {
        var isInterested = rng.Uniform() < ChanceOfInterest;
        if (!isInterested)
            return 0;

        if (good.CeilingPrice is { } ceiling)
            return ceiling * ShareOfCeilingSaved.Draw(rng);

        var price = good.ReservePrice > 0 ? good.ReservePrice : PriceWithoutReserve;
        return price * MultipleOfPrice.Draw(rng);
    }

    internal sealed record Bidder(Catalogue Catalogue, double[] BaseValues) : TrueBidder(OnlyType.Name)
    {
        public override double Value(ReadOnlySpan<int> counts)
        {
            var value = 0.0;
            for (var g = 0; g < counts.Length; g++)
            {
                if (counts[g] == 0)
                    continue;

                var synergy = 1.0;
                foreach (var neighbour in Catalogue.Goods[g].Neighbours)
                    synergy += counts[neighbour] > 0 ? SynergyPerNeighbour : 0;
                value += BaseValues[g] * Returns(counts[g]) * synergy;
            }

            return value;
        }

        /// <summary>The most profitable number of units of one good, with the others as they are.</summary>
        public int BestCount(int good, int[] counts, double[] unitPrices)
        {
            var heldNeighbours = Catalogue.Goods[good].Neighbours.Where(neighbour => counts[neighbour] > 0).ToArray();
            var scale = BaseValues[good] * (1 + SynergyPerNeighbour * heldNeighbours.Length);
            var gainOfNeighbours = SynergyPerNeighbour * heldNeighbours.Sum(g => BaseValues[g] * Returns(counts[g]));

            // Each unit adds less than the one before, and costs no less.
            var count = 0;
            while (count < unitPrices.Length && Gain(count) > unitPrices[count])
                count++;
            return count;

            double Gain(int held) => held == 0 ? scale + gainOfNeighbours : scale * (Returns(held + 1) - Returns(held));
        }

        private static double Returns(int units) => Math.Pow(units, UnitsExponent);
    }
}

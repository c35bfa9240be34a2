namespace Ica.Valuation.Domains.Markets;

/// <summary>
/// Bands of identical lots. A bidder can use a band only from a minimum block up, pays a fixed cost to do so, and
/// tires of further lots. Without a low band, the others are worth little.
/// </summary>
internal static class BandsDomain
{
    private const int StandardBidders = 5;
    private const int MostBidders = 20;
    private const int LowBands = 2;
    private const int LargestMinimumBlock = 3;
    private const double LowBandPremium = 2.5;

    private static readonly int[] Lots = [4, 4, 5, 6, 8, 14];
    private static readonly Catalogue Bands = new(Lots.Select(Band));

    private static readonly UniformRange ValueOfFirstLot = new(20, 50);
    private static readonly UniformRange ReturnsExponent = new(0.6, 0.9);
    private static readonly UniformRange FixedCostInLots = new(0.3, 1.2);
    private static readonly UniformRange ShareWithoutLowBand = new(0.2, 0.4);

    public static World Draw(long seed, BidderMix mix) =>
        new TabulatedWorld(Bands, Market.DrawBidders(seed, mix, StandardBidders, MostBidders, DrawOperator));

    private static Good Band(int lots, int band)
    {
        var range = band < LowBands ? "low" : "high";
        return new($"{range}{band}", lots) { Labels = new Dictionary<string, string> { ["range"] = range } };
    }

    private static Operator DrawOperator(Rng rng) =>
        new([.. Lots.Select((_, band) => DrawBandValues(band, rng))], ShareWithoutLowBand.Draw(rng));

    /// <summary>The value of each number of lots.</summary>
    private static double[] DrawBandValues(int band, Rng rng)
    {
        var firstLot = ValueOfFirstLot.Draw(rng) * (band < LowBands ? LowBandPremium : 1);
        var exponent = ReturnsExponent.Draw(rng);
        var fixedCost = firstLot * FixedCostInLots.Draw(rng);
        var minimumBlock = rng.Between(1, LargestMinimumBlock);

        return [.. Enumerable.Range(0, Lots[band] + 1).Select(ValueOf)];

        double ValueOf(int lots) =>
            lots < minimumBlock ? 0 : Math.Max(0, firstLot * Math.Pow(lots, exponent) - fixedCost);
    }

    private sealed record Operator(double[][] BandValues, double ShareWithoutLowBand) : TrueBidder(Market.OnlyType)
    {
        public override double Value(ReadOnlySpan<int> counts)
        {
            var sum = 0.0;
            var usesLowBand = false;
            for (var band = 0; band < counts.Length; band++)
            {
                var value = BandValues[band][counts[band]];
                sum += value;
                usesLowBand |= band < LowBands && value > 0;
            }

            return usesLowBand ? sum : ShareWithoutLowBand * sum;
        }

        /// <summary>One lot alone is often worth nothing, so this is the value per lot of a whole band.</summary>
        public override double[] UnitValues(int[] supply) =>
            [.. BandValues.Select((values, band) => values[^1] / supply[band])];
    }
}

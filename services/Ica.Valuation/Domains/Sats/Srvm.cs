namespace Ica.Valuation.Domains.Sats;

/// <summary>The single-region value model (Weiss, Lubin and Seuken 2017): three bands of identical lots.</summary>
internal static class Srvm
{
    private const int BandA = 0;

    private static readonly Catalogue Goods = new([Band("A", lots: 6), Band("B", lots: 14), Band("C", lots: 9)]);

    /// <summary>For each band, the number of lots beyond which more add little.</summary>
    private static readonly int[] SynergyThresholds = [4, 2, 2];

    private static readonly BidderType Small = new("small", Standard: 2, Most: 50);
    private static readonly BidderType HighFrequency = new("high-frequency", Standard: 1, Most: 50);
    private static readonly BidderType Secondary = new("secondary", Standard: 2, Most: 50);
    private static readonly BidderType Primary = new("primary", Standard: 2, Most: 50);

    private static readonly Dictionary<BidderType, double[]> MeanBaseValues = new()
    {
        [Small] = [0, 0, 8],
        [HighFrequency] = [0, 70, 15],
        [Secondary] = [200, 70, 15],
        [Primary] = [300, 70, 15],
    };

    private static readonly UniformRange BidderStrength = new(0.75, 1.25);
    private static readonly UniformRange ValueNoise = new(0.75, 1.25);
    private static readonly UniformRange SynergyWithinBand = new(1.75, 2.25);
    private static readonly UniformRange PrimarySynergyWithinBandA = new(3.75, 4.25);
    private static readonly UniformRange SynergyBetweenBands = new(1, 1.2);

    public static World Draw(Streams streams, V1.Variant variant, BidderMix mix)
    {
        streams.World.SkipStream();

        int[] drawOrder = variant == V1.Variant.Legacy ? [0, 2, 1] : [0, 1, 2];
        var types = mix.Types(Small, HighFrequency, Secondary, Primary);
        return new TabulatedWorld(Goods, [.. types.Select(type => DrawBidder(streams.Bidders, type, drawOrder))]);
    }

    private static Good Band(string name, int lots) =>
        new(name, lots) { Labels = new Dictionary<string, string> { ["band"] = name } };

    private static Bidder DrawBidder(JavaRandom master, BidderType type, int[] drawOrder)
    {
        master.SkipStream();
        var strength = BidderStrength.Draw(master.Open());

        var valueStream = master.Open();
        var synergyStream = master.Open();
        var baseValues = new double[Goods.Count];
        var intraBandSynergy = new double[Goods.Count];
        foreach (var band in drawOrder)
        {
            baseValues[band] = MeanBaseValues[type][band] * strength * ValueNoise.Draw(valueStream);

            var synergy = type == Primary && band == BandA ? PrimarySynergyWithinBandA : SynergyWithinBand;
            intraBandSynergy[band] = synergy.Draw(synergyStream);
        }

        var interBandSynergy = SynergyBetweenBands.Draw(master.Open());
        return new(type.Name, strength, baseValues, intraBandSynergy, interBandSynergy);
    }

    internal sealed record Bidder(
        string Type,
        double Strength,
        double[] BaseValues,
        double[] IntraBandSynergy,
        double InterBandSynergy
    ) : TrueBidder(Type)
    {
        private const double FiveDecimals = 1e5;
        private const double FourDecimals = 1e4;

        public override double Value(ReadOnlySpan<int> counts)
        {
            var value = 0.0;
            for (var band = 0; band < counts.Length; band++)
            {
                if (counts[band] > 0)
                    value += BandValue(band, counts[band]);
            }

            var bandsHeld = counts.Length - counts.Count(0);
            return bandsHeld > 1 ? value * InterBandSynergy : value;
        }

        private static double RoundUp(double number, double stepsPerUnit) =>
            Math.Ceiling(number * stepsPerUnit) / stepsPerUnit;

        /// <summary>
        /// base (c + synergy (c - 1) / c + ln(lots - c + 1)), where c counts the lots up to the threshold.
        /// </summary>
        private double BandValue(int band, int lots)
        {
            var coreLots = Math.Min(lots, SynergyThresholds[band]);
            var logarithm = Math.Log(lots - coreLots + 1);

            // SATS rounds the share up to 5 decimals, and the logarithm up to 5 significant digits.
            var synergyShare = RoundUp((coreLots - 1.0) / coreLots, FiveDecimals);
            var furtherLots = RoundUp(logarithm, logarithm < 1 ? FiveDecimals : FourDecimals);
            return BaseValues[band] * (coreLots + synergyShare * IntraBandSynergy[band] + furtherLots);
        }
    }
}

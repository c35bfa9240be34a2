namespace Ica.Valuation.Sats;

/// <summary>The single-region value model (Weiss, Lubin and Seuken 2017): three bands of identical lots.</summary>
internal static class Srvm
{
    private static readonly int[] Thresholds = [4, 2, 2];

    private static readonly Catalogue Goods = new(
        new[] { ("A", 6), ("B", 14), ("C", 9) }.Select(band => new Good(band.Item1, band.Item2)
        {
            Labels = new Dictionary<string, string> { ["band"] = band.Item1 },
        })
    );

    public static World Draw(Streams streams, V1.Variant variant, BidderMix mix)
    {
        streams.World.Open();
        var types = mix.Types(("small", 2, 50), ("high-frequency", 1, 50), ("secondary", 2, 50), ("primary", 2, 50));
        return new TabulatedWorld(
            Goods,
            [
                .. types.Select(type =>
                    DrawBidder(streams.Bidders, type, variant == V1.Variant.Legacy ? [0, 2, 1] : [0, 1, 2])
                ),
            ]
        );
    }

    private static Bidder DrawBidder(JavaRandom master, string type, int[] bandOrder)
    {
        double[] means = type switch
        {
            "small" => [0, 0, 8],
            "high-frequency" => [0, 70, 15],
            "secondary" => [200, 70, 15],
            _ => [300, 70, 15],
        };
        master.Open();
        var strength = master.Open().Uniform(0.75, 1.25);
        var (valueStream, synergyStream, values, synergies) = (
            master.Open(),
            master.Open(),
            new double[3],
            new double[3]
        );
        foreach (var b in bandOrder)
        {
            values[b] = means[b] * strength * valueStream.Uniform(0.75, 1.25);
            synergies[b] =
                type == "primary" && b == 0 ? synergyStream.Uniform(3.75, 4.25) : synergyStream.Uniform(1.75, 2.25);
        }

        return new(type, strength, values, synergies, master.Open().Uniform(1, 1.2));
    }

    internal sealed record Bidder(
        string Type,
        double Strength,
        double[] BaseValues,
        double[] IntraBandSynergy,
        double InterBandSynergy
    ) : TrueBidder(Type)
    {
        public override double Value(ReadOnlySpan<int> counts)
        {
            var value = 0.0;
            for (var b = 0; b < counts.Length; b++)
            {
                if (counts[b] == 0)
                    continue;

                // SATS rounds the share up to 5 decimals, and the logarithm up to 5 significant digits.
                var core = Math.Min(counts[b], Thresholds[b]);
                var log = Math.Log(counts[b] - core + 1);
                value +=
                    BaseValues[b]
                    * (
                        core
                        + RoundUp((core - 1.0) / core, 1e5) * IntraBandSynergy[b]
                        + RoundUp(log, log < 1 ? 1e5 : 1e4)
                    );
            }

            return counts.Length - counts.Count(0) > 1 ? value * InterBandSynergy : value;
        }

        private static double RoundUp(double number, double perUnit) => Math.Ceiling(number * perUnit) / perUnit;
    }
}

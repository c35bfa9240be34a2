using Ica.Core.Tables;

namespace Ica.Valuation.Sats;

/// <summary>The multi-region value model (Weiss, Lubin and Seuken 2017). Good 3r + b is band b in region r.</summary>
internal static class Mrvm
{
    public const int Regions = 14;
    public const int Bands = 3;

    private static readonly string[] RegionNames =
    [
        "NL",
        "NS-PE",
        "NB",
        "East-QC",
        "South-QC",
        "East-ON",
        "North-QC",
        "South-ON",
        "North-ON",
        "MB",
        "SK",
        "AB",
        "BC",
        "YT-NT-NU",
    ];
    private static readonly string[] BandNames = ["unpaired", "low", "high"];
    private static readonly double[] Populations =
    [
        514711,
        1061900,
        749623,
        1668504,
        5683127,
        2347556,
        190271,
        10091045,
        773104,
        1208253,
        2059248,
        7297342,
        4399805,
        104625,
    ];
    private static readonly double[] LotCapacity = [0, 1, 2.4, 3.3];

    private static readonly int[][] Borders =
    [
        [1, 3, 6],
        [0, 2],
        [1, 3, 4],
        [0, 2, 4, 6],
        [2, 3, 6],
        [7, 8],
        [0, 3, 4, 8],
        [5, 8],
        [5, 6, 7, 9],
        [8, 10],
        [9, 11, 13],
        [10, 12, 13],
        [11, 13],
        [10, 11, 12],
    ];

    /// <summary>The 36 ways to hold lots in one region.</summary>
    public static BundleSpace Holdings { get; } = new([2, 2, 3]);

    public static Catalogue Goods { get; } =
        new(
            from r in Enumerable.Range(0, Regions)
            from b in Enumerable.Range(0, Bands)
            select new Good($"{RegionNames[r]}/{BandNames[b]}", Holdings.Units[b])
            {
                Labels = new Dictionary<string, string> { ["region"] = RegionNames[r], ["band"] = BandNames[b] },
                Numbers = new Dictionary<string, double> { ["population"] = Populations[r] },
                Neighbours = [.. Borders[r].Select(other => Bands * other + b)],
            }
        );

    public static World Draw(Streams streams, BidderMix mix)
    {
        streams.World.Open();
        streams.World.Open();
        var stream = streams.World.Open();
        double[] bases =
        [
            .. new[] { (0.5, 1), (3, 4), (1.5, 2.5) }.Select(range =>
                stream.NextInt(1) + stream.Uniform(range.Item1, range.Item2)
            ),
        ];
        double[] capacities =
        [
            .. Enumerable
                .Range(0, Holdings.Size)
                .Select(q => bases.Select((capacity, b) => LotCapacity[Holdings.Count(q, b)] * capacity).Sum()),
        ];
        var types = mix.Types(("local", 3, 50), ("regional", 4, 50), ("national", 3, 5));
        return new MrvmWorld(bases, [.. types.Select(type => DrawBidder(streams.Bidders.Open(), type, capacities))]);
    }

    private static Bidder DrawBidder(JavaRandom stream, string type, double[] capacities)
    {
        var (alpha, least, most) = type switch
        {
            "local" => (stream.Uniform(60, 100), 0.05, 0.12),
            "regional" => (stream.Uniform(500, 840), 0.04, 0.1),
            _ => (stream.Uniform(700, 1200), 0.08, 0.22),
        };
        double[] beta = [.. Populations.Select(_ => stream.Uniform(least, most))];
        double[] discounts = [.. Populations.Select(_ => 1.0)],
            coverage = [1];
        if (type == "local")
        {
            var count = 3 + stream.NextInt(5);
            foreach (var r in stream.Open().Permutation(Regions)[count..])
                discounts[r] = 0;
        }
        else if (type == "regional")
        {
            discounts =
            [
                .. Distances(stream.NextInt(Regions)).Select(steps => Math.Round(Math.Pow(2, -1.25 * steps), 5)),
            ];
        }
        else
        {
            var delta = stream.Uniform(0.1, 0.3);
            coverage =
            [
                .. Enumerable.Range(0, 3).Select(k => Math.Ceiling((1 - Math.Pow(k * delta, 2)) * 1e5 - 0.5) / 1e5),
            ];
        }

        double[][] values =
        [
            .. beta.Select(
                (share, r) =>
                    capacities
                        .Select(c =>
                            discounts[r] * share * Populations[r] * alpha * Quality(c / capacities[^1], share + 0.3)
                        )
                        .ToArray()
            ),
        ];
        return new(type, alpha, beta, discounts, coverage, values);
    }

    /// <summary>The piecewise linear function through (0, 0), (0.01, 0.27), (knee, 0.73) and (1, 1).</summary>
    private static double Quality(double capacity, double knee) =>
        capacity <= 0.01 ? 27 * capacity
        : capacity <= knee ? 0.27 + 0.46 * (capacity - 0.01) / (knee - 0.01)
        : 0.73 + 0.27 * (capacity - knee) / (1 - knee);

    private static int[] Distances(int home)
    {
        int[] steps = [.. Enumerable.Range(0, Regions).Select(r => r == home ? 0 : Regions)];
        for (var pass = 0; pass < Regions; pass++)
        {
            for (var r = 0; r < Regions; r++)
                steps[r] = Math.Min(steps[r], 1 + Borders[r].Min(other => steps[other]));
        }

        return steps;
    }

    /// <param name="Coverage">The factor on the whole value, by the number of regions without a lot. The last holds for any more.</param>
    /// <param name="RegionValues">The value of each holding in each region, before that factor.</param>
    internal sealed record Bidder(
        string Type,
        double Alpha,
        double[] Beta,
        double[] Discounts,
        double[] Coverage,
        double[][] RegionValues
    ) : TrueBidder(Type)
    {
        public override double Value(ReadOnlySpan<int> counts)
        {
            var (sum, missing) = (0.0, 0);
            for (var r = 0; r < Regions; r++)
            {
                var holding = 0;
                for (var b = 0; b < Bands; b++)
                    holding += counts[Bands * r + b] * Holdings.Strides[b];
                (sum, missing) = (sum + RegionValues[r][holding], missing + (holding == 0 ? 1 : 0));
            }

            return sum * Coverage[Math.Min(missing, Coverage.Length - 1)];
        }
    }
}

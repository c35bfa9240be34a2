using Ica.Core.Tables;

namespace Ica.Valuation.Domains.Sats.MultiRegion;

/// <summary>
/// What is for sale in MRVM: three bands in each of Canada's regions. Good 3r + b is band b in region r.
/// </summary>
internal static class MrvmMap
{
    public const int Regions = 14;
    public const int Bands = 3;

    /// <summary>The index in <see cref="Holdings"/> of having no lot.</summary>
    public const int EmptyHolding = 0;

    private static readonly string[] BandNames = ["unpaired", "low", "high"];
    private static readonly int[] LotsPerBand = [2, 2, 3];

    private static readonly Region[] Canada =
    [
        new("NL", Population: 514711, Borders: [1, 3, 6]),
        new("NS-PE", Population: 1061900, Borders: [0, 2]),
        new("NB", Population: 749623, Borders: [1, 3, 4]),
        new("East-QC", Population: 1668504, Borders: [0, 2, 4, 6]),
        new("South-QC", Population: 5683127, Borders: [2, 3, 6]),
        new("East-ON", Population: 2347556, Borders: [7, 8]),
        new("North-QC", Population: 190271, Borders: [0, 3, 4, 8]),
        new("South-ON", Population: 10091045, Borders: [5, 8]),
        new("North-ON", Population: 773104, Borders: [5, 6, 7, 9]),
        new("MB", Population: 1208253, Borders: [8, 10]),
        new("SK", Population: 2059248, Borders: [9, 11, 13]),
        new("AB", Population: 7297342, Borders: [10, 12, 13]),
        new("BC", Population: 4399805, Borders: [11, 13]),
        new("YT-NT-NU", Population: 104625, Borders: [10, 11, 12]),
    ];

    /// <summary>The 36 ways to hold lots in one region.</summary>
    public static BundleSpace Holdings { get; } = new(LotsPerBand);

    public static Catalogue Goods { get; } = new(Enumerable.Range(0, Regions * Bands).Select(GoodAt));

    public static double Population(int region) => Canada[region].Population;

    /// <summary>The bundle with the given holding in each region.</summary>
    public static Bundle BundleOf(IEnumerable<int> holdings) =>
        Bundle.FromCounts([.. holdings.SelectMany(Holdings.CountsAt)]);

    /// <summary>For each region, the number of borders to cross on the way from home.</summary>
    public static int[] DistancesFrom(int home)
    {
        int[] distances = [.. Enumerable.Repeat(Regions, Regions)];
        distances[home] = 0;
        for (var pass = 0; pass < Regions; pass++)
        {
            for (var r = 0; r < Regions; r++)
            {
                var viaNeighbour = 1 + Canada[r].Borders.Min(neighbour => distances[neighbour]);
                distances[r] = Math.Min(distances[r], viaNeighbour);
            }
        }

        return distances;
    }

    private static Good GoodAt(int position)
    {
        var region = Canada[position / Bands];
        var band = position % Bands;
        return new($"{region.Name}/{BandNames[band]}", LotsPerBand[band])
        {
            Labels = new Dictionary<string, string> { ["region"] = region.Name, ["band"] = BandNames[band] },
            Numbers = new Dictionary<string, double> { ["population"] = region.Population },
            Neighbours = [.. region.Borders.Select(neighbour => Bands * neighbour + band)],
        };
    }

    private sealed record Region(string Name, double Population, int[] Borders);
}

namespace Ica.Core.Sites;

/// <summary>
/// Goods that belong together, such as the bands of one region. Each count falls into one of a few levels, and the levels in mixed radix
/// (the first good lowest) are the site's holding. <paramref name="States"/> maps each holding to a state; sites share their states.
/// </summary>
public sealed record Site(int[] Goods, int[] Levels, int[] States, int[] Neighbours);

/// <summary>A partition of a catalogue into sites. State 0 is the empty holding.</summary>
public sealed class SiteLayout
{
    private readonly (int Site, int Stride, int Levels, int Units)[] places;

    public SiteLayout(Site[] sites, int[] units)
    {
        (Sites, places, HasAdjacency) = (sites, new (int, int, int, int)[units.Length], sites.Any(site => site.Neighbours.Length > 0));
        foreach (var (c, site) in sites.Index())
        {
            for (int k = 0, stride = 1; k < site.Goods.Length; stride *= site.Levels[k++] + 1) places[site.Goods[k]] = (c, stride, site.Levels[k], units[site.Goods[k]]);
        }
    }

    public Site[] Sites { get; }

    public bool HasAdjacency { get; }

    public int SiteOf(int good) => places[good].Site;

    /// <summary>What a count of a good adds to its site's holding. Levels round up, so a unit is never taken for none.</summary>
    public int Holding(int good, int count) => places[good] is var (_, stride, levels, units) && levels == units ? stride * count : stride * ((count * levels + units - 1) / units);

    public int[] Holdings(Bundle bundle)
    {
        var holdings = new int[Sites.Length];
        for (var k = 0; k < bundle.Goods.Length; k++) holdings[SiteOf(bundle.Goods[k])] += Holding(bundle.Goods[k], bundle.Counts[k]);
        return holdings;
    }

    public int[] States(Bundle bundle) => [.. Holdings(bundle).Select((holding, c) => Sites[c].States[holding])];

    /// <summary>
    /// The sum of the squared masses of the connected clusters of sites that have mass; 0 without adjacency. Each site's entry in
    /// <paramref name="clusterMass"/> becomes its cluster's mass. <paramref name="queue"/> is scratch space of the same length.
    /// </summary>
    public double Clustering(ReadOnlySpan<double> mass, Span<double> clusterMass, Span<int> queue)
    {
        var total = 0.0;
        clusterMass.Clear();
        for (var first = 0; first < mass.Length && HasAdjacency; first++)
        {
            if (mass[first] <= 0 || clusterMass[first] != 0) continue;
            var (size, sum) = (1, 0.0);
            (queue[0], clusterMass[first]) = (first, 1);
            for (var k = 0; k < size; k++)
            {
                sum += mass[queue[k]];
                foreach (var next in Sites[queue[k]].Neighbours)
                {
                    if (mass[next] > 0 && clusterMass[next] == 0) (queue[size++], clusterMass[next]) = (next, 1);
                }
            }

            foreach (var member in queue[..size]) clusterMass[member] = sum;
            total += sum * sum;
        }

        return total;
    }
}

using System.Numerics;
using System.Runtime.CompilerServices;

namespace Ica.Core.Sites;

/// <summary>
/// Goods that belong together, such as the bands of one region. Each count falls into one of a few levels, and the levels in mixed radix
/// (the first good lowest) are the site's holding. <paramref name="States"/> maps each holding to a state; sites share their states.
/// </summary>
internal sealed record Site(int[] Goods, int[] Levels, int[] States, int[] Neighbours);

/// <summary>A partition of a catalogue into sites. State 0 is the empty holding.</summary>
internal sealed class SiteLayout
{
    private readonly (int Site, int Stride, int Levels, int Units)[] places;
    private readonly ulong[]? neighbourBits;

    public SiteLayout(Site[] sites, int[] units)
    {
        (Sites, places, HasAdjacency) = (
            sites,
            new (int, int, int, int)[units.Length],
            sites.Any(site => site.Neighbours.Length > 0)
        );
        if (sites.Length <= 64)
            neighbourBits =
            [
                .. sites.Select(site => site.Neighbours.Aggregate(0UL, (bits, other) => bits | 1UL << other)),
            ];
        foreach (var (c, site) in sites.Index())
        {
            for (int k = 0, stride = 1; k < site.Goods.Length; stride *= site.Levels[k++] + 1)
                places[site.Goods[k]] = (c, stride, site.Levels[k], units[site.Goods[k]]);
        }
    }

    public Site[] Sites { get; }

    public bool HasAdjacency { get; }

    public int SiteOf(int good) => places[good].Site;

    public bool IsOneSite(Bundle bundle) => bundle.Lots.All(lot => SiteOf(lot.Good) == SiteOf(bundle.Goods[0]));

    /// <summary>What a count of a good adds to its site's holding. Levels round up, so a unit is never taken for none.</summary>
    public int Holding(int good, int count) =>
        places[good] is var (_, stride, levels, units) && levels == units
            ? stride * count
            : stride * ((count * levels + units - 1) / units);

    public int[] Holdings(Bundle bundle)
    {
        var holdings = new int[Sites.Length];
        for (var k = 0; k < bundle.Goods.Length; k++)
            holdings[SiteOf(bundle.Goods[k])] += Holding(bundle.Goods[k], bundle.Counts[k]);
        return holdings;
    }

    public int[] States(Bundle bundle)
    {
        var states = Holdings(bundle);
        for (var c = 0; c < states.Length; c++)
            states[c] = Sites[c].States[states[c]];
        return states;
    }

    /// <summary>The result of <see cref="Clustering"/>, several times as fast, if the sites fit the bits of a word.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double? QuickClustering(ReadOnlySpan<double> mass)
    {
        if (!HasAdjacency)
            return 0;
        if (neighbourBits is not { } neighbours)
            return null;
        var (left, total) = (0UL, 0.0);
        for (var c = 0; c < mass.Length; c++)
            left |= (ulong)(mass[c] > 0 ? 1 : 0) << c;
        while (left != 0)
        {
            var sum = 0.0;
            for (var frontier = left & (0 - left); frontier != 0; )
            {
                var c = BitOperations.TrailingZeroCount(frontier);
                (sum, left) = (sum + mass[c], left & ~(1UL << c));
                frontier = (frontier | neighbours[c]) & left;
            }

            total += sum * sum;
        }

        return total;
    }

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
            if (mass[first] <= 0 || clusterMass[first] != 0)
                continue;
            var (size, sum) = (1, 0.0);
            (queue[0], clusterMass[first]) = (first, 1);
            for (var k = 0; k < size; k++)
            {
                sum += mass[queue[k]];
                foreach (var next in Sites[queue[k]].Neighbours)
                {
                    if (mass[next] > 0 && clusterMass[next] == 0)
                        (queue[size++], clusterMass[next]) = (next, 1);
                }
            }

            foreach (var member in queue[..size])
                clusterMass[member] = sum;
            total += sum * sum;
        }

        return total;
    }
}

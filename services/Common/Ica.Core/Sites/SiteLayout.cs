using System.Numerics;
using System.Runtime.CompilerServices;

namespace Ica.Core.Sites;

/// <summary>A partition of a catalogue into sites.</summary>
internal sealed class SiteLayout
{
    /// <summary>The state of a site of which nothing is held.</summary>
    public const int EmptyState = 0;

    private const int BitsPerWord = 64;

    private readonly Place[] places;

    /// <summary>Each site's neighbours as a set of bits. Null if the sites do not fit a word.</summary>
    private readonly ulong[]? neighbourBits;

    public SiteLayout(Site[] sites, int[] units)
    {
        Sites = sites;
        HasAdjacency = sites.Any(site => site.Neighbours.Length > 0);
        places = PlaceGoods(sites, units);
        if (sites.Length <= BitsPerWord)
            neighbourBits = Array.ConvertAll(sites, NeighboursAsBits);
    }

    public Site[] Sites { get; }

    public bool HasAdjacency { get; }

    public int SiteOf(int good) => places[good].Site;

    public bool IsOneSite(Bundle bundle) => bundle.Lots.All(lot => SiteOf(lot.Good) == SiteOf(bundle.Goods[0]));

    /// <summary>
    /// What a count of a good adds to its site's holding. Levels round up, so a unit is never taken for none.
    /// </summary>
    public int Holding(int good, int count)
    {
        var place = places[good];
        if (place.Levels == place.Units)
            return place.Stride * count;

        var level = (count * place.Levels + place.Units - 1) / place.Units;
        return place.Stride * level;
    }

    public int[] Holdings(Bundle bundle)
    {
        var holdings = new int[Sites.Length];
        for (var k = 0; k < bundle.Goods.Length; k++)
            holdings[SiteOf(bundle.Goods[k])] += Holding(bundle.Goods[k], bundle.Counts[k]);
        return holdings;
    }

    public int[] States(Bundle bundle)
    {
        // Each holding is replaced by its state in place, which saves an array.
        var states = Holdings(bundle);
        for (var site = 0; site < states.Length; site++)
            states[site] = Sites[site].States[states[site]];
        return states;
    }

    /// <summary>
    /// The result of <see cref="Clustering"/>, several times as fast. Null if the sites do not fit the bits of a word.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double? QuickClustering(ReadOnlySpan<double> mass)
    {
        if (!HasAdjacency)
            return 0;
        if (neighbourBits is not { } neighbours)
            return null;

        var unvisited = 0UL;
        for (var site = 0; site < mass.Length; site++)
            unvisited |= (ulong)(mass[site] > 0 ? 1 : 0) << site;

        var total = 0.0;
        while (unvisited != 0)
        {
            // A cluster grows from the lowest bit of the unvisited sites.
            var frontier = unvisited & (0 - unvisited);
            var clusterMass = 0.0;
            while (frontier != 0)
            {
                var site = BitOperations.TrailingZeroCount(frontier);
                clusterMass += mass[site];
                unvisited &= ~(1UL << site);
                frontier = (frontier | neighbours[site]) & unvisited;
            }

            total += clusterMass * clusterMass;
        }

        return total;
    }

    /// <summary>
    /// The sum of the squared masses of the connected clusters of sites that have mass; 0 without adjacency.
    /// </summary>
    /// <param name="clusterMass">Receives, for each site, the mass of its cluster.</param>
    /// <param name="queue">Scratch space of the same length.</param>
    public double Clustering(ReadOnlySpan<double> mass, Span<double> clusterMass, Span<int> queue)
    {
        clusterMass.Clear();
        if (!HasAdjacency)
            return 0;

        var total = 0.0;
        for (var site = 0; site < mass.Length; site++)
        {
            if (mass[site] <= 0 || clusterMass[site] != 0)
                continue;

            var massOfCluster = VisitCluster(site, mass, clusterMass, queue);
            total += massOfCluster * massOfCluster;
        }

        return total;
    }

    private static Place[] PlaceGoods(Site[] sites, int[] units)
    {
        var places = new Place[units.Length];
        foreach (var (position, site) in sites.Index())
        {
            var stride = 1;
            foreach (var (k, good) in site.Goods.Index())
            {
                places[good] = new Place(position, stride, site.Levels[k], units[good]);
                stride *= site.Levels[k] + 1;
            }
        }

        return places;
    }

    private static ulong NeighboursAsBits(Site site) =>
        site.Neighbours.Aggregate(0UL, (bits, neighbour) => bits | (1UL << neighbour));

    /// <summary>Finds a site's cluster breadth first, notes its mass at each member, and returns that mass.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double VisitCluster(int first, ReadOnlySpan<double> mass, Span<double> clusterMass, Span<int> queue)
    {
        const double Queued = 1; // Any mark but 0 will do until the mass is known.

        queue[0] = first;
        clusterMass[first] = Queued;
        var memberCount = 1;
        var sum = 0.0;
        for (var k = 0; k < memberCount; k++)
        {
            sum += mass[queue[k]];
            foreach (var neighbour in Sites[queue[k]].Neighbours)
            {
                if (mass[neighbour] > 0 && clusterMass[neighbour] == 0)
                {
                    queue[memberCount++] = neighbour;
                    clusterMass[neighbour] = Queued;
                }
            }
        }

        foreach (var member in queue[..memberCount])
            clusterMass[member] = sum;
        return sum;
    }

    /// <summary>Where a good is: its site, and what one of its levels adds to that site's holding.</summary>
    private readonly record struct Place(int Site, int Stride, int Levels, int Units);
}

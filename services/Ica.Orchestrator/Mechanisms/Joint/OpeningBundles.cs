using Ica.Core.Sites;
using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Mechanisms.ValueQueries;

namespace Ica.Orchestrator.Mechanisms.Joint;

/// <summary>The joint mechanism's first queries.</summary>
internal sealed class OpeningBundles(Sale sale, string siteLabel)
{
    private const int MostSitesAskedAlone = 20;

    // Areas grow along adjacency, to shares of the sites from 25% to 90%.
    private const int Areas = 8;
    private const double SmallestAreaShare = 0.25;
    private const double AreaShareRange = 0.65;

    // Scattered bundles hold each unit with a chance from 17% to 73%.
    private const int ScatteredBundles = 5;
    private const double LowestDensity = 0.17;
    private const double DensityStep = 0.14;

    private readonly int[] units = sale.Catalogue.Units;

    private readonly Site[] sites = Require.Within("learner_settings", () =>
        Grouping.Of(sale.Catalogue, siteLabel)[0].Layout.Sites
    );

    /// <summary>How many bundles come before the uniform ones.</summary>
    public int DesignedCount => 1 + SitesAskedAlone.Length + Areas + ScatteredBundles;

    private Site[] SitesAskedAlone => sites.Length <= MostSitesAskedAlone ? sites : [];

    /// <summary>
    /// Everything; each site alone; areas and scattered bundles of all sizes; and then uniform bundles.
    /// </summary>
    public IEnumerable<Bundle> For(int bidder, int uniformCount)
    {
        var limits = sale.Limits[bidder];
        var rng = Rng.For(sale.Seed, "initial", Economy.Main.Key, bidder);

        yield return limits.Trim([.. units], rng);

        foreach (var site in SitesAskedAlone)
            yield return limits.Trim(AllOf(site), rng);

        foreach (var design in rng.Shuffle([.. Enumerable.Range(0, Areas + ScatteredBundles)]))
        {
            var counts = design < Areas ? Area(design, rng) : Scattered(design - Areas, rng);
            yield return limits.Trim(counts, rng);
        }

        foreach (var bundle in RandomBundles.Draw(sale.Catalogue, limits, uniformCount, rng))
            yield return bundle;
    }

    private int[] AllOf(Site site)
    {
        var counts = new int[units.Length];
        foreach (var good in site.Goods)
            counts[good] = units[good];
        return counts;
    }

    private int[] Scattered(int rank, Rng rng)
    {
        var density = LowestDensity + DensityStep * rank;
        return [.. units.Select(HeldOf)];

        int HeldOf(int supply) => Enumerable.Range(0, supply).Count(_ => rng.Uniform() < density);
    }

    /// <summary>Random holdings in a share of the sites, which are connected where the catalogue allows.</summary>
    private int[] Area(int rank, Rng rng)
    {
        var share = SmallestAreaShare + AreaShareRange * rank / (Areas - 1);
        var size = Math.Ceiling(sites.Length * share);
        var area = new HashSet<int>();
        var border = new List<int>();
        var counts = new int[units.Length];
        while (area.Count < size)
        {
            var next = border.Count > 0 ? border[rng.Below(border.Count)] : rng.Below(sites.Length);
            if (!area.Add(next))
                continue;

            border.AddRange(sites[next].Neighbours);
            border.RemoveAll(area.Contains);
            HoldSomeOf(sites[next], counts, rng);
        }

        return counts;
    }

    private void HoldSomeOf(Site site, int[] counts, Rng rng)
    {
        while (site.Goods.All(good => counts[good] == 0))
        {
            foreach (var good in site.Goods)
                counts[good] = rng.Below(units[good] + 1);
        }
    }
}

using Ica.Core.Sites;
using Ica.Orchestrator.Auctions;

namespace Ica.Orchestrator.Mechanisms;

/// <summary>The joint mechanism's first queries.</summary>
internal sealed class OpeningBundles(V1.AuctionSpec spec)
{
    private const int MostSitesAskedAlone = 20;
    private const int GrownBundles = 8;
    private const int ScatteredBundles = 5;

    private readonly Site[] sites = Require.Within("learner_settings", () =>
        Grouping
            .Of(
                spec.Catalogue.ToCore(),
                (spec.LearnerSettings ?? spec.LearnerSettingsByType.Values.FirstOrDefault())?.SiteLabel ?? ""
            )[0]
            .Layout.Sites
    );

    /// <summary>How many bundles come before the uniform ones.</summary>
    public int Designed => 1 + AskedAlone.Length + GrownBundles + ScatteredBundles;

    private Site[] AskedAlone => sites.Length <= MostSitesAskedAlone ? sites : [];

    /// <summary>Everything; each site alone; areas grown along adjacency, and scattered bundles, of all sizes; then uniform ones if more are wanted.</summary>
    public IEnumerable<Bundle> For(Setup setup, int bidder)
    {
        var (units, limits, rng) = (
            setup.Catalogue.Units,
            setup.Limits[bidder],
            Rng.For(spec.Seed, "initial", Economy.Main.Key, bidder)
        );
        Bundle Allowed(Func<int, int> count) => limits.Trim([.. units.Select((_, g) => count(g))], rng);

        yield return Allowed(g => units[g]);
        foreach (var site in AskedAlone)
            yield return Allowed(g => site.Goods.Contains(g) ? units[g] : 0);
        foreach (var k in rng.Shuffle([.. Enumerable.Range(0, GrownBundles + ScatteredBundles)]))
        {
            var density = 0.17 + 0.14 * (k - GrownBundles);
            yield return k < GrownBundles
                ? limits.Trim(Area(0.25 + 0.65 * k / (GrownBundles - 1), units, rng), rng)
                : Allowed(g => Enumerable.Range(0, units[g]).Count(_ => rng.Uniform() < density));
        }

        foreach (var bundle in RandomBundles.Draw(setup.Catalogue, limits, spec.InitialQueries, rng))
            yield return bundle;
    }

    /// <summary>Random holdings in a share of the sites, which are connected where the catalogue allows.</summary>
    private int[] Area(double share, int[] units, Rng rng)
    {
        var (area, border, counts) = (new HashSet<int>(), new List<int>(), new int[units.Length]);
        while (area.Count < Math.Ceiling(sites.Length * share))
        {
            var c = border.Count > 0 ? border[rng.Below(border.Count)] : rng.Below(sites.Length);
            if (!area.Add(c))
                continue;
            border.AddRange(sites[c].Neighbours);
            border.RemoveAll(area.Contains);
            while (sites[c].Goods.All(g => counts[g] == 0))
                Array.ForEach(sites[c].Goods, g => counts[g] = rng.Below(units[g] + 1));
        }

        return counts;
    }
}

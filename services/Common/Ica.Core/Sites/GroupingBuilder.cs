using Ica.Core.Tables;

namespace Ica.Core.Sites;

/// <summary>
/// Works out a <see cref="Grouping"/>: the goods of each site, the band of each good, and the state of each holding.
/// Holdings with the same share of every band are one state, at whichever site they are.
/// </summary>
internal sealed class GroupingBuilder
{
    /// <summary>A good with more units has several of them to a level, which keeps the states few.</summary>
    private const int MostLevels = 24;

    private readonly Catalogue catalogue;
    private readonly string? label;

    // By good.
    private readonly int[] levels;
    private readonly int[] siteOf;
    private readonly int[] bandOf;

    private readonly Dictionary<Band, int> bandNumbers = [];
    private readonly List<double[]> sharesByState = [];
    private readonly Dictionary<string, int> stateByShares = [];
    private readonly Dictionary<string, int[]> statesByShape = [];

    private GroupingBuilder(Catalogue catalogue, string? label)
    {
        this.catalogue = catalogue;
        this.label = label;
        levels = Array.ConvertAll(catalogue.Units, units => Math.Min(units, MostLevels));
        siteOf = new int[catalogue.Count];
        bandOf = new int[catalogue.Count];
    }

    /// <summary>One site for each value of the label. Null if that takes too many states.</summary>
    public static Grouping? ByLabel(Catalogue catalogue, string label) => new GroupingBuilder(catalogue, label).Build();

    /// <summary>One site for each good. That makes a single band, whose states are always few enough.</summary>
    public static Grouping SingleGoods(Catalogue catalogue) => new GroupingBuilder(catalogue, label: null).Build()!;

    private Grouping? Build()
    {
        var goodsBySite = GoodsBySite();
        if (goodsBySite.Any(goods => BundleSpace.CountBundles(LevelsOf(goods)) > Grouping.MostStates))
            return null;

        foreach (var (site, goods) in goodsBySite.Index())
            PlaceGoods(site, goods);
        if (bandNumbers.Count > Grouping.MostStates)
            return null;

        var sites = goodsBySite.Select((goods, site) => BuildSite(site, goods)).ToArray();
        if (sharesByState.Count > Grouping.MostStates)
            return null;

        return new Grouping(label ?? Grouping.None, new SiteLayout(sites, catalogue.Units), [.. sharesByState]);
    }

    private int[][] GoodsBySite()
    {
        var groups = Enumerable.Range(0, catalogue.Count).GroupBy(SiteKeyOf);
        return [.. groups.Select(goods => goods.ToArray())];
    }

    private SiteKey SiteKeyOf(int good)
    {
        if (label is not null && catalogue.Goods[good].Labels.TryGetValue(label, out var value))
            return new SiteKey(value, LoneGood: null);
        return new SiteKey(LabelValue: null, good);
    }

    private int[] LevelsOf(int[] goods) => Array.ConvertAll(goods, good => levels[good]);

    private void PlaceGoods(int site, int[] goods)
    {
        foreach (var alike in goods.GroupBy(OtherLabelsOf))
        {
            foreach (var (rank, good) in alike.Index())
            {
                var band = new Band(alike.Key, rank);
                bandNumbers.TryAdd(band, bandNumbers.Count);
                bandOf[good] = bandNumbers[band];
                siteOf[good] = site;
            }
        }
    }

    private string OtherLabelsOf(int good)
    {
        if (label is null)
            return "";

        var others = catalogue.Goods[good].Labels.Where(other => other.Key != label);
        var lines = others.Select(other => $"{other.Key}={other.Value}");
        return string.Join('\n', lines.Order(StringComparer.Ordinal));
    }

    private Site BuildSite(int site, int[] goods)
    {
        var adjacentGoods = goods.SelectMany(good => catalogue.Goods[good].Neighbours);
        var adjacentSites = adjacentGoods.Select(good => siteOf[good]).Where(other => other != site);
        return new Site(goods, LevelsOf(goods), StatesOfHoldings(goods), [.. adjacentSites.Distinct()]);
    }

    /// <summary>Sites of one shape, that is with the same bands and levels, share the result.</summary>
    private int[] StatesOfHoldings(int[] goods)
    {
        var shape = string.Join(' ', goods.Select(good => $"{bandOf[good]}:{levels[good]}"));
        if (statesByShape.TryGetValue(shape, out var known))
            return known;

        var holdings = new BundleSpace(LevelsOf(goods));
        var states = new int[holdings.Size];
        for (var holding = 0; holding < states.Length; holding++)
        {
            var shares = new double[bandNumbers.Count];
            foreach (var (k, good) in goods.Index())
                shares[bandOf[good]] = (double)holdings.Count(holding, k) / levels[good];
            states[holding] = StateOf(shares);
        }

        statesByShape[shape] = states;
        return states;
    }

    /// <summary>States are numbered as they are first met.</summary>
    private int StateOf(double[] shares)
    {
        var key = string.Join(' ', shares);
        if (stateByShares.TryAdd(key, sharesByState.Count))
            sharesByState.Add(shares);
        return stateByShares[key];
    }

    /// <summary>Goods with one value of the label share a site. A good without the label is a site alone.</summary>
    private readonly record struct SiteKey(string? LabelValue, int? LoneGood);

    /// <summary>
    /// Goods are of one band if their other labels agree. Several such goods in one site are told apart by their order.
    /// </summary>
    private readonly record struct Band(string OtherLabels, int RankInSite);
}

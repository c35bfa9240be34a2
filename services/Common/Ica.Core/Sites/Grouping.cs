namespace Ica.Core.Sites;

/// <summary>One way to read a catalogue as sites: by a label, or each good alone.</summary>
/// <param name="Shares">For each state, the held share of each band. A band is what a good's other labels say, such as "low".</param>
internal sealed record Grouping(string Label, SiteLayout Layout, double[][] Shares)
{
    /// <summary>The label that stands for no grouping.</summary>
    public const string None = "none";

    /// <summary>States are enumerated, so a grouping with more is not used. Its goods then count as sites of their own.</summary>
    public const int MostStates = 256;

    private const int MostLevels = 24;

    /// <summary>For each pair of states, the mean over bands of the smaller share.</summary>
    public double[] SharedLots => field ??= [.. Shares.SelectMany(a => Shares.Select(b => Overlap(a, b)))];

    /// <summary>
    /// The usable groupings, those with more sites first; with a label, just that one. Single goods are the last resort and no rival:
    /// their many free weights win on a few early reports, and then predict badly.
    /// </summary>
    public static Grouping[] Of(Catalogue catalogue, string label = "")
    {
        string[] labels =
        [
            .. catalogue.Goods.SelectMany(good => good.Labels.Keys).Distinct().Order(StringComparer.Ordinal),
        ];
        Require.That(
            label is "" or None || labels.Contains(label),
            "site_label",
            $"must be {None} or one of the catalogue's labels: {string.Join(", ", labels)}"
        );
        Grouping[] usable =
        [
            .. labels
                .Where(key => label is "" || key == label)
                .Select(key => By(catalogue, key))
                .OfType<Grouping>()
                .Where(grouping => grouping.Layout.Sites.Length < catalogue.Count)
                .OrderByDescending(grouping => grouping.Layout.Sites.Length),
        ];
        return usable.Length > 0 ? usable : [By(catalogue, null)!];
    }

    private static double Overlap(double[] a, double[] b)
    {
        var sum = 0.0;
        for (var band = 0; band < a.Length; band++)
            sum += Math.Min(a[band], b[band]);
        return sum / a.Length;
    }

    private static Grouping? By(Catalogue catalogue, string? label)
    {
        int[][] groups =
        [
            .. Enumerable
                .Range(0, catalogue.Count)
                .GroupBy(
                    g =>
                        label is not null && catalogue.Goods[g].Labels.TryGetValue(label, out var value)
                            ? (value, 0)
                            : ("", g + 1),
                    (_, goods) => goods.ToArray()
                ),
        ];
        int[] levels = [.. catalogue.Units.Select(units => Math.Min(units, MostLevels))];
        if (groups.Any(goods => Tables.BundleSpace.CountBundles(goods.Select(g => levels[g])) > MostStates))
            return null;

        // Goods are of one band if their other labels agree; several such goods in one site are told apart by their order.
        var (bands, bandOf, siteOf) = (
            new Dictionary<(string, int), int>(),
            new int[catalogue.Count],
            new int[catalogue.Count]
        );
        foreach (var (c, goods) in groups.Index())
        {
            foreach (
                var same in goods.GroupBy(g =>
                    label is null
                        ? ""
                        : string.Join(
                            '\n',
                            catalogue
                                .Goods[g]
                                .Labels.Where(other => other.Key != label)
                                .Select(other => $"{other.Key}={other.Value}")
                                .Order(StringComparer.Ordinal)
                        )
                )
            )
            {
                foreach (var (k, g) in same.Index())
                    (siteOf[g], bandOf[g]) = (
                        c,
                        bands.TryAdd((same.Key, k), bands.Count) ? bands.Count - 1 : bands[(same.Key, k)]
                    );
            }
        }

        if (bands.Count > MostStates)
            return null;
        var (states, shares) = (new Dictionary<string, int>(), new List<double[]>());
        var known = new Dictionary<string, int[]>();
        Site[] sites =
        [
            .. groups.Select(
                (goods, c) =>
                {
                    var space = new Tables.BundleSpace([.. goods.Select(g => levels[g])]);
                    var shape = string.Join(' ', goods.Select(g => (bandOf[g], levels[g])));
                    var ids = Enumerable
                        .Range(0, space.Size)
                        .Select(holding =>
                        {
                            var held = new double[bands.Count];
                            foreach (var (k, g) in goods.Index())
                                held[bandOf[g]] = (double)space.Count(holding, k) / levels[g];
                            var key = string.Join(' ', held);
                            if (states.TryAdd(key, shares.Count))
                                shares.Add(held);
                            return states[key];
                        });
                    return new Site(
                        goods,
                        space.Units,
                        known.GetValueOrDefault(shape) ?? (known[shape] = [.. ids]),
                        [
                            .. goods
                                .SelectMany(g => catalogue.Goods[g].Neighbours)
                                .Select(g => siteOf[g])
                                .Where(other => other != c)
                                .Distinct(),
                        ]
                    );
                }
            ),
        ];
        return shares.Count > MostStates ? null : new(label ?? None, new(sites, catalogue.Units), [.. shares]);
    }
}

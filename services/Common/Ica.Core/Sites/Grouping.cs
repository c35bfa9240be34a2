namespace Ica.Core.Sites;

/// <summary>One way to read a catalogue as sites: by a label, or each good alone.</summary>
/// <param name="Shares">
/// For each state, the held share of each band. A band is what a good's other labels say, such as "low".
/// </param>
internal sealed record Grouping(string Label, SiteLayout Layout, double[][] Shares)
{
    /// <summary>The label that stands for no grouping.</summary>
    public const string None = "none";

    /// <summary>
    /// States are enumerated, so a grouping with more is not used. Its goods then count as sites of their own.
    /// </summary>
    public const int MostStates = 256;

    /// <summary>For each pair of states, the mean over bands of the smaller share.</summary>
    public double[] SharedLots => field ??= [.. Shares.SelectMany(OverlapsWithEveryState)];

    /// <summary>
    /// The usable groupings, those with more sites first; with a label, just that one. Single goods are the last resort
    /// and no rival: their many free weights win on a few early reports, and then predict badly.
    /// </summary>
    public static Grouping[] Of(Catalogue catalogue, string label = "")
    {
        var usable = new List<Grouping>();
        foreach (var candidate in LabelsToTry(catalogue, label))
        {
            var grouping = GroupingBuilder.ByLabel(catalogue, candidate);
            if (grouping is not null && grouping.Layout.Sites.Length < catalogue.Count)
                usable.Add(grouping);
        }

        if (usable.Count == 0)
            return [GroupingBuilder.SingleGoods(catalogue)];
        return [.. usable.OrderByDescending(grouping => grouping.Layout.Sites.Length)];
    }

    private static IEnumerable<string> LabelsToTry(Catalogue catalogue, string chosen)
    {
        var mentions = catalogue.Goods.SelectMany(good => good.Labels.Keys);
        var labels = mentions.Distinct().Order(StringComparer.Ordinal).ToArray();
        Require.That(
            chosen is "" or None || labels.Contains(chosen),
            "site_label",
            $"must be {None} or one of the catalogue's labels: {string.Join(", ", labels)}"
        );

        return labels.Where(label => chosen is "" || label == chosen);
    }

    private static double Overlap(double[] shares, double[] otherShares)
    {
        var sum = 0.0;
        for (var band = 0; band < shares.Length; band++)
            sum += Math.Min(shares[band], otherShares[band]);
        return sum / shares.Length;
    }

    private IEnumerable<double> OverlapsWithEveryState(double[] shares) =>
        Shares.Select(otherShares => Overlap(shares, otherShares));
}

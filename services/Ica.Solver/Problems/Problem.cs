namespace Ica.Solver.Problems;

/// <summary>An economy, by its members' positions, and the bundles that each bidder must not get.</summary>
internal sealed record Problem(int[] Economy, ILookup<int, Bundle> Excluded)
{
    /// <summary>Allocations for a search to improve on, each with one bundle per bidder of the market.</summary>
    public Bundle[][] Starts { get; init; } = [];

    /// <summary>The winning bids of further such allocations.</summary>
    public PlacedBid[][] StartingBids { get; init; } = [];

    /// <summary>Payments need only the total of a marginal economy, so its ties need not be broken.</summary>
    public bool IsMarginal { get; private init; }

    /// <summary>The same for problems that differ only in their exclusions, which can then share work.</summary>
    public string EconomyKey => string.Join(' ', Economy);

    public static Problem Of(IEnumerable<int> economy)
    {
        var nothingExcluded = Array.Empty<Bundle>().ToLookup(_ => 0);
        return new([.. economy], nothingExcluded);
    }

    public static Problem Read(V1.Problem message, Market market)
    {
        var absent = Require.Each(message.AbsentBidders, "absent_bidders", i => ReadBidder(i, market, ""));
        int[] economy = [.. Enumerable.Range(0, market.Bidders.Length).Except(absent)];
        var excluded = ReadExclusions(message, market);

        Require.AtMost(message.Starts.Count, Limits.StartsPerProblem, "starts", "starts");
        var starts = Require.Each(message.Starts, "starts", start => ReadStart(start.Bundles, market));

        return new(economy, excluded) { Starts = starts };
    }

    /// <summary>The bidder's marginal economy.</summary>
    public Problem Without(int bidder) =>
        this with
        {
            Economy = [.. Economy.Where(i => i != bidder)],
            IsMarginal = true,
        };

    /// <summary>The members' bundles, out of one per bidder of the market.</summary>
    public Bundle[] OfMembers(Bundle[] bundles) => [.. Economy.Select(i => bundles[i])];

    /// <summary>Whether no member has a bundle that is excluded for it.</summary>
    public bool Admits(Bundle[] bundles) => Economy.All(i => !Excluded[i].Contains(bundles[i]));

    private static ILookup<int, Bundle> ReadExclusions(V1.Problem message, Market market)
    {
        Require.That(
            !market.HasBids || message.Exclusions.Count == 0,
            "exclusions",
            "do not apply to XOR bids: leave the bid out instead"
        );
        var exclusions = Require.Each(message.Exclusions, "exclusions", exclusion => new Exclusion(
            ReadBidder(exclusion.Bidder, market, "bidder"),
            ReadBundles(exclusion.Bundles, market)
        ));

        var pairs = exclusions.SelectMany(entry => entry.Bundles, (entry, bundle) => (entry.Bidder, Bundle: bundle));
        return pairs.ToLookup(pair => pair.Bidder, pair => pair.Bundle);
    }

    private static Bundle[] ReadStart(IReadOnlyList<V1.Bundle> messages, Market market)
    {
        var bundles = ReadBundles(messages, market);
        var isAllocation = bundles.Length == market.Bidders.Length && market.Catalogue.Supplies(bundles);
        Require.That(isAllocation, "", "must give one bundle to each bidder, and no more units than there are");
        return bundles;
    }

    private static int ReadBidder(int position, Market market, string field) =>
        Require.InRange(position, 0, market.Bidders.Length - 1, field);

    private static Bundle[] ReadBundles(IReadOnlyList<V1.Bundle> messages, Market market) =>
        Require.Each(messages, "bundles", bundle => bundle.ToCore(market.Catalogue, ""));

    private sealed record Exclusion(int Bidder, Bundle[] Bundles);
}

namespace Ica.Valuation;

/// <summary>A world as a mechanism sees it: through a catalogue that tells all, only which items are identical, or nothing.</summary>
internal sealed class DisclosedWorld
{
    public DisclosedWorld(World world, V1.Disclosure disclosure)
    {
        World = world;
        var goods = Enumerable.Range(0, world.Catalogue.Count).Select(g => (Source: g, Items: world.Items(g)));
        if (disclosure == V1.Disclosure.Anonymous)
            goods = goods
                .SelectMany(good => good.Items.Select(item => (good.Source, Items: new[] { item })))
                .OrderBy(good => good.Items[0]);
        (Sources, Items) = ([.. goods.Select(good => good.Source)], [.. goods.Select(good => good.Items)]);
        Catalogue = disclosure is V1.Disclosure.Anonymous or V1.Disclosure.Identical
            ? Catalogue.Of(Items.Select(items => items.Length))
            : world.Catalogue;
    }

    public World World { get; }

    public Catalogue Catalogue { get; }

    /// <summary>For each disclosed good, the world's good that it is a part of.</summary>
    public int[] Sources { get; }

    /// <summary>For each disclosed good, its item numbers.</summary>
    public int[][] Items { get; }

    public IEnumerable<AllocationLimit> Limits(int bidder) =>
        World
            .Bidders[bidder]
            .Limits.Select(limit =>
                limit with
                {
                    Goods = [.. Enumerable.Range(0, Sources.Length).Where(g => limit.Covers(Sources[g]))],
                }
            );

    public double Value(int bidder, Bundle bundle)
    {
        var counts = new int[World.Catalogue.Count];
        foreach (var (good, count) in bundle.Lots)
            counts[Sources[good]] += count;
        return World.Bidders[bidder].Value(counts);
    }

    public IEnumerable<Report> Demand(int bidder, double[] prices, int count)
    {
        Require.That(
            Catalogue.Count == World.Catalogue.Count,
            "prices",
            "demand queries need a catalogue that says which items are identical"
        );
        return World.Demand(bidder, prices, count).Select(bundle => new Report(bundle, Value(bidder, bundle)));
    }

    /// <summary>Restates an allocation in the disclosed goods, handing out identical items in order.</summary>
    public Award[] Disclose(Award[] awards)
    {
        var stock = Enumerable
            .Range(0, Sources.Length)
            .GroupBy(g => Sources[g])
            .ToDictionary(parts => parts.Key, parts => new Queue<int>(parts.SelectMany(g => Items[g].Select(_ => g))));
        return
        [
            .. awards.Select(award =>
                award with
                {
                    Bundle = Bundle.Of(
                        award.Bundle.Lots.SelectMany(lot =>
                            Enumerable.Range(0, lot.Count).Select(_ => stock[lot.Good].Dequeue())
                        )
                    ),
                }
            ),
        ];
    }
}

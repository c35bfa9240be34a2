namespace Ica.Valuation.Worlds;

/// <summary>
/// A world as a mechanism sees it: through a catalogue that tells all, only which items are identical, or nothing.
/// </summary>
internal sealed class DisclosedWorld
{
    public DisclosedWorld(World world, V1.Disclosure disclosure)
    {
        World = world;

        var goods = disclosure == V1.Disclosure.Anonymous ? SingleItems(world) : WholeGoods(world);
        Sources = [.. goods.Select(good => good.Source)];
        Items = [.. goods.Select(good => good.Items)];

        var hidesDescriptions = disclosure is V1.Disclosure.Anonymous or V1.Disclosure.Identical;
        Catalogue = hidesDescriptions ? new(goods.Select(Undescribed)) : world.Catalogue;

        Good Undescribed(DisclosedGood good, int position) =>
            new(position.ToString(), good.Items.Length)
            {
                ReservePrice = world.CountsReservePrices ? world.Catalogue.ReservePrices[good.Source] : 0,
            };
    }

    public World World { get; }

    public Catalogue Catalogue { get; }

    /// <summary>For each disclosed good, the world's good that it is a part of.</summary>
    public int[] Sources { get; }

    /// <summary>For each disclosed good, its item numbers.</summary>
    public int[][] Items { get; }

    private bool JoinsIdenticalItems => Catalogue.Count == World.Catalogue.Count;

    public IEnumerable<AllocationLimit> Limits(int bidder) => World.Bidders[bidder].Limits.Select(DiscloseLimit);

    public double Value(int bidder, Bundle bundle)
    {
        var counts = new int[World.Catalogue.Count];
        foreach (var (good, count) in bundle.Lots)
            counts[Sources[good]] += count;
        return World.Bidders[bidder].Value(counts);
    }

    public IEnumerable<Report> Demand(DemandQuestion question)
    {
        Require.That(
            JoinsIdenticalItems || question.Available is not null,
            "prices",
            "demand queries need a catalogue that says which items are identical"
        );

        var (bidder, prices, count) = question;
        var stock = CheapestFirst(question.Available?.ToCounts(Catalogue.Count) ?? Catalogue.Units, prices);
        double[][] unitPrices = [.. stock.Select(units => Array.ConvertAll(units, good => prices[good]))];
        var shelf = new Shelf(unitPrices) { Limits = JoinsIdenticalItems ? question.Limits : [] };

        var best = World.Demand(bidder, shelf, count).Select(bundle => FirstUnits(bundle, stock));
        var allowed = best.Select(bundle => Shedding.Within(question.Limits, bundle, ProfitOf));
        return allowed.Distinct().Select(bundle => new Report(bundle, Value(bidder, bundle)));

        double ProfitOf(Bundle bundle) => Value(bidder, bundle) - bundle.Cost(prices);
    }

    public double Welfare(Award[] awards)
    {
        var reserves = World.CountsReservePrices ? awards.Sum(award => award.Bundle.Cost(Catalogue.ReservePrices)) : 0;
        return awards.Sum(award => award.Value) - reserves;
    }

    /// <summary>Restates an allocation in the disclosed goods, handing out identical items in order.</summary>
    public Award[] Disclose(Award[] awards)
    {
        var stock = FullStock();
        return [.. awards.Select(award => award with { Bundle = HandOut(award.Bundle, stock) })];
    }

    private static DisclosedGood[] WholeGoods(World world) =>
        [.. Enumerable.Range(0, world.Catalogue.Count).Select(g => new DisclosedGood(g, world.Items(g)))];

    private static DisclosedGood[] SingleItems(World world)
    {
        var singles = WholeGoods(world).SelectMany(good => good.Items, (good, item) => good with { Items = [item] });
        return [.. singles.OrderBy(good => good.Items[0])];
    }

    private static Bundle HandOut(Bundle bundle, Queue<int>[] stock)
    {
        var units = new List<int>();
        foreach (var (good, count) in bundle.Lots)
        {
            for (var k = 0; k < count; k++)
                units.Add(stock[good].Dequeue());
        }

        return Bundle.Of(units);
    }

    private static Bundle FirstUnits(Bundle bundle, int[][] stock) =>
        Bundle.Of(bundle.Lots.SelectMany(lot => stock[lot.Good].Take(lot.Count)));

    /// <summary>For each of the world's goods, the disclosed good of each of its available units.</summary>
    private int[][] CheapestFirst(int[] available, double[] prices)
    {
        if (JoinsIdenticalItems)
            return [.. available.Select((count, good) => Enumerable.Repeat(good, count).ToArray())];

        var offered = FullStock().Select(items => items.Where(item => available[item] > 0));
        return [.. offered.Select(items => items.OrderBy(item => prices[item]).ToArray())];
    }

    /// <summary>For each of the world's goods, the disclosed good of each of its units.</summary>
    private Queue<int>[] FullStock()
    {
        Queue<int>[] stock = [.. World.Catalogue.Goods.Select(_ => new Queue<int>())];
        for (var g = 0; g < Sources.Length; g++)
        {
            for (var k = 0; k < Items[g].Length; k++)
                stock[Sources[g]].Enqueue(g);
        }

        return stock;
    }

    private AllocationLimit DiscloseLimit(AllocationLimit limit)
    {
        var covered = Enumerable.Range(0, Sources.Length).Where(g => limit.Covers(Sources[g]));
        return limit with { Goods = [.. covered] };
    }

    private sealed record DisclosedGood(int Source, int[] Items);
}

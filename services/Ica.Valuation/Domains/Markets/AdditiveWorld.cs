namespace Ica.Valuation.Domains.Markets;

/// <summary>Single items whose values add up. Each is a common value times the bidder's own taste.</summary>
internal sealed class AdditiveWorld(Catalogue catalogue, AdditiveWorld.Bidder[] bidders) : World(catalogue, bidders)
{
    public const int StandardSize = 40;

    private const int StandardBidders = 8;

    private static readonly UniformRange CommonValue = new(10, 50);
    private static readonly UniformRange Taste = new(0.5, 1.5);

    private IEnumerable<int> Goods => Enumerable.Range(0, Catalogue.Count);

    public static World Draw(long seed, int size, BidderMix mix)
    {
        var common = Rng.For(seed, "common");
        double[] values = [.. Enumerable.Range(0, size).Select(_ => CommonValue.Draw(common))];
        var bidders = Market.DrawBidders(seed, mix, StandardBidders, Limits.Bidders, DrawBidder);
        return new AdditiveWorld(Catalogue.Of(Enumerable.Repeat(1, size)), bidders);

        Bidder DrawBidder(Rng rng) => new([.. values.Select(value => value * Taste.Draw(rng))]);
    }

    /// <summary>The best bundle holds each profitable item. The next best change it where that loses least.</summary>
    public override IReadOnlyList<Bundle> Demand(int bidder, Shelf shelf, int count)
    {
        double[] profits = [.. bidders[bidder].Values.Select((value, good) => value - shelf.Price(good, unit: 0))];
        var best = Goods.Where(good => profits[good] > 0).ToHashSet();
        var available = Goods.Where(good => double.IsFinite(profits[good]));

        Change[] changes = [new(Goods: [], Loss: 0)];
        foreach (var good in available.OrderBy(good => Math.Abs(profits[good])).Take(count - 1))
        {
            var wider = changes.Select(change => change.With(good, Math.Abs(profits[good])));
            changes = [.. changes.Concat(wider).OrderBy(change => change.Loss).Take(count)];
        }

        return [.. changes.Select(Changed)];

        Bundle Changed(Change change) => Bundle.Of(best.Except(change.Goods).Concat(change.Goods.Except(best)));
    }

    protected override EfficientAllocation Allocate(bool withMarginals, CancellationToken cancel)
    {
        var everyone = Enumerable.Range(0, bidders.Length).ToArray();
        var won = Goods.ToLookup(good => everyone.MaxBy(i => bidders[i].Values[good]));
        Bundle[] bundles = [.. everyone.Select(i => Bundle.Of(won[i]))];
        if (!withMarginals)
            return new(bundles, WelfareWithout: null);

        var welfare = everyone.Sum(i => won[i].Sum(good => bidders[i].Values[good]));
        return new(bundles, [.. everyone.Select(i => welfare - won[i].Sum(good => Lead(i, good)))]);
    }

    /// <summary>How much more an item is worth to its winner than to any other bidder.</summary>
    private double Lead(int winner, int good)
    {
        var rivalValues = bidders.Where((_, i) => i != winner).Select(rival => rival.Values[good]);
        return bidders[winner].Values[good] - rivalValues.DefaultIfEmpty(0).Max();
    }

    internal sealed record Bidder(double[] Values) : TrueBidder(Market.OnlyType)
    {
        public override double Value(ReadOnlySpan<int> counts)
        {
            var sum = 0.0;
            for (var good = 0; good < counts.Length; good++)
                sum += counts[good] * Values[good];
            return sum;
        }

        public override double[] UnitValues(int[] supply) => Values;
    }

    /// <summary>Goods to add to the best bundle or to take from it, and the profit that this loses.</summary>
    private sealed record Change(int[] Goods, double Loss)
    {
        public Change With(int good, double loss) => new([.. Goods, good], Loss + loss);
    }
}

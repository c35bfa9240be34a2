namespace Ica.Valuation;

/// <summary>A simulated bidder's true values.</summary>
internal abstract record TrueBidder(string Type)
{
    public AllocationLimit[] Limits { get; init; } = [];

    public abstract double Value(ReadOnlySpan<int> counts);
}

/// <summary>One instance of a domain. Its catalogue joins identical items into one good.</summary>
internal abstract class World(Catalogue catalogue, IReadOnlyList<TrueBidder> bidders)
{
    public Catalogue Catalogue { get; } = catalogue;

    public IReadOnlyList<TrueBidder> Bidders { get; } = bidders;

    /// <summary>The item numbers of a good's units. By default they run on from good to good.</summary>
    public virtual int[] Items(int good) => [.. Enumerable.Range(Catalogue.Units[..good].Sum(), Catalogue.Units[good])];

    /// <summary>The most profitable bundles within the bidder's limits, best first.</summary>
    public abstract IReadOnlyList<Bundle> Demand(int bidder, double[] prices, int count);

    /// <summary>The efficient allocation, with the payments of VCG if they are asked for.</summary>
    public Award[] Optimum(bool withPayments, CancellationToken cancel)
    {
        var (bundles, without) = Allocate(withPayments, cancel);
        var values = bundles.Select((bundle, i) => Bidders[i].Value(bundle.ToCounts(Catalogue.Count))).ToArray();
        return
        [
            .. bundles.Select(
                (bundle, i) =>
                    new Award(
                        bundle,
                        values[i],
                        without is null ? 0 : Math.Clamp(without[i] - (values.Sum() - values[i]), 0, values[i])
                    )
            ),
        ];
    }

    protected abstract (Bundle[] Bundles, double[]? WelfareWithout) Allocate(
        bool withMarginals,
        CancellationToken cancel
    );
}

/// <summary>How many bidders of each type an instance has.</summary>
internal sealed class BidderMix(IReadOnlyDictionary<string, int> counts)
{
    public static BidderMix Standard { get; } = new(new Dictionary<string, int>());

    /// <summary>The type of each bidder, in order.</summary>
    public string[] Types(params (string Type, int Standard, int Most)[] types)
    {
        foreach (var type in counts.Keys.Except(types.Select(type => type.Type)))
            throw new InputException(
                "bidder_counts",
                $"{Require.Quote(type)} is not one of {string.Join(", ", types.Select(known => known.Type))}"
            );
        string[] all =
        [
            .. types.SelectMany(type =>
                Enumerable.Repeat(
                    type.Type,
                    Require.InRange(
                        counts.GetValueOrDefault(type.Type, type.Standard),
                        0,
                        type.Most,
                        $"bidder_counts.{type.Type}"
                    )
                )
            ),
        ];
        Require.That(all.Length > 0, "bidder_counts", "there must be at least one bidder");
        return all;
    }
}

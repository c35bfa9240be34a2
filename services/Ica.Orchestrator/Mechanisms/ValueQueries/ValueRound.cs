using Ica.Orchestrator.Auctions;

namespace Ica.Orchestrator.Mechanisms.ValueQueries;

/// <summary>A bidder who is to be asked its bundle in an economy's best allocation.</summary>
internal sealed record Member(int Bidder, Economy Economy);

/// <summary>Collects a round's value queries, so that no bidder is ever asked the same bundle twice.</summary>
internal sealed class ValueRound(History history)
{
    private readonly List<Bundle>[] asked = [.. history.Sale.Bidders.Select(_ => new List<Bundle>())];

    public bool IsEmpty => asked.All(bundles => bundles.Count == 0);

    /// <summary>The seed for the round's searches.</summary>
    public long SolverSeed { get; } = Rng.Derive(history.Sale.Seed, "solve", history.NextRound);

    /// <summary>False, with nothing asked, if the bundle is known or is asked already.</summary>
    public bool Ask(int bidder, Bundle bundle)
    {
        if (history.Records[bidder].Knows(bundle) || asked[bidder].Contains(bundle))
            return false;

        asked[bidder].Add(bundle);
        return true;
    }

    /// <summary>
    /// Asks these bundles in order, until the bidder has <paramref name="most"/> queries in the round.
    /// </summary>
    public void AskUpTo(int most, int bidder, IEnumerable<Bundle> bundles)
    {
        foreach (var bundle in bundles.TakeWhile(_ => asked[bidder].Count < most))
            Ask(bidder, bundle);
    }

    /// <summary>Excludes all bundles that would tell nothing new of a bidder.</summary>
    public Exclusion OldBundlesOf(int bidder) =>
        new(bidder, [.. history.Records[bidder].SeenBundles, .. asked[bidder], Bundle.Empty]);

    public RoundPlan ToPlan() => new([.. asked.Select(ToQueries)]);

    private static Query[] ToQueries(List<Bundle> bundles) => [.. bundles.Select(bundle => new ValueQuery(bundle))];
}

using Ica.Orchestrator.Auctions;

namespace Ica.Orchestrator.Mechanisms;

/// <summary>Collects a round's value queries, so that no bidder is asked the same bundle twice.</summary>
internal sealed class ValueQueries(History history)
{
    private readonly List<Bundle>[] pending = [.. history.Records.Select(_ => new List<Bundle>())];

    public bool IsEmpty => pending.All(bundles => bundles.Count == 0);

    /// <summary>Checks the query budget that all value-query mechanisms have, after filling in these defaults.</summary>
    public static void ResolveBudget(V1.AuctionSpec spec, int queries, int initial)
    {
        spec.Queries = Require.InRange(spec.HasQueries ? spec.Queries : Math.Max(queries, spec.InitialQueries), 1, 1000, "queries");
        spec.InitialQueries = spec.HasInitialQueries ? Require.InRange(spec.InitialQueries, 1, spec.Queries, "initial_queries") : initial < spec.Queries ? initial : Math.Max(1, spec.Queries * initial / queries);
    }

    public int Count(int bidder) => pending[bidder].Count;

    /// <summary>False if the bundle is known or already pending.</summary>
    public bool Ask(int bidder, Bundle bundle)
    {
        if (history.Records[bidder].Knows(bundle) || pending[bidder].Contains(bundle)) return false;
        pending[bidder].Add(bundle);
        return true;
    }

    public void AskAll(int bidder, IEnumerable<Bundle> bundles)
    {
        foreach (var bundle in bundles) Ask(bidder, bundle);
    }

    /// <summary>
    /// Asks each bidder its bundle in the economy's best allocation that gives it a new one. All are solved at once, and only those that
    /// turn out to repeat a bundle of this round are solved again.
    /// </summary>
    public async Task AskNewAsync(Toolkit tools, IReadOnlyDictionary<int, V1.ValueModel> models, long seed, (int Bidder, Economy Economy)[] wanted)
    {
        while (wanted.Length > 0)
        {
            var solutions = await tools.SolveAllAsync(models, [.. wanted.Select(entry => NewBundleFor(entry.Bidder, entry.Economy))], seed);
            wanted = [.. wanted.Where((entry, k) => solutions[k].Awards.Count > 0 && !Ask(entry.Bidder, solutions[k].Awards[entry.Bidder].Bundle.ToCore()))];
        }
    }

    public V1.RoundOpened ToRound() => new() { Queries = { pending.Select(bundles => new V1.QueryList { Queries = { bundles.Select(bundle => new V1.Query { Bundle = bundle.ToMessage() }) } }) } };

    private V1.Problem NewBundleFor(int bidder, Economy economy)
    {
        var problem = economy.ToProblem();
        problem.Exclusions.Add(new V1.Exclusion { Bidder = bidder, Bundles = { history.Records[bidder].Seen.Concat(pending[bidder]).Append(Bundle.Empty).Select(bundle => bundle.ToMessage()) } });
        return problem;
    }
}

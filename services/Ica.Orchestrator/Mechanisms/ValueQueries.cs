using Ica.Orchestrator.Auctions;

namespace Ica.Orchestrator.Mechanisms;

/// <summary>Bidders who are each to be asked a bundle from an economy, under one set of models. <paramref name="Effort"/> multiplies the search's.</summary>
internal sealed record Wanted(IReadOnlyDictionary<int, V1.ValueModel> Models, (int Bidder, Economy Economy)[] Queries, double Effort = 1);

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
    /// Asks each bidder its bundle in the economy's best allocation that gives it a new one. All are solved at once. Those that turn out to
    /// repeat a bundle of this round are solved again if <paramref name="retry"/> is set, and otherwise not asked.
    /// </summary>
    public async Task AskNewAsync(Toolkit tools, int round, bool retry, params Wanted[] wanted)
    {
        var seed = Rng.Derive(history.Setup.Spec.Seed, "solve", round);
        do
        {
            var solutions = await Task.WhenAll(wanted.Select(part => tools.SolveAllAsync(part.Models, [.. part.Queries.Select(query => NewBundleFor(query.Bidder, query.Economy))], seed, part.Effort)));
            wanted = [.. wanted.Zip(solutions, (part, solved) => part with
            {
                Queries = [.. part.Queries.Where((query, k) => solved[k].Awards.Count > 0 && !Ask(query.Bidder, solved[k].Awards[query.Bidder].Bundle.ToCore()))],
            })];
        }
        while (retry && wanted.Any(part => part.Queries.Length > 0));
    }

    public V1.RoundOpened ToRound() => new() { Queries = { pending.Select(bundles => new V1.QueryList { Queries = { bundles.Select(bundle => new V1.Query { Bundle = bundle.ToMessage() }) } }) } };

    private V1.Problem NewBundleFor(int bidder, Economy economy)
    {
        var problem = economy.ToProblem();
        problem.Exclusions.Add(new V1.Exclusion { Bidder = bidder, Bundles = { history.Records[bidder].Seen.Concat(pending[bidder]).Append(Bundle.Empty).Select(bundle => bundle.ToMessage()) } });
        return problem;
    }
}

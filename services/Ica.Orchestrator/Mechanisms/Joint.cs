using Ica.Orchestrator.Auctions;

namespace Ica.Orchestrator.Mechanisms;

/// <summary>
/// Asks whole allocations at once, so that the reports contain bundles that fit together. Each round solves the main economy and some
/// marginal ones in rotation, and asks every member its bundle. Marginal economies explore early on; the last rounds ask the main one only.
/// </summary>
internal sealed class Joint : IMechanism
{
    /// <summary>In a larger round, the bidder whom a marginal economy leaves out loses little, and no economy stands in.</summary>
    private const int LargestRoundWithStandIn = 8;

    /// <summary>The share of the rounds with marginal economies in which those use posterior samples.</summary>
    private const double ExploringShare = 0.7;

    // The search effort of a whole round. While the models are still being learned, a good allocation teaches as much as the best.
    private const double ExploringEffort = 2.5;
    private const double RefiningEffort = 4;

    public void Resolve(V1.AuctionSpec spec)
    {
        if (!spec.HasQueries)
            spec.Queries = Math.Max(spec.InitialQueries, 100);
        ValueQueries.ResolveBudget(
            spec,
            spec.Queries,
            Math.Clamp(2 * spec.Queries / 3, 1, new OpeningBundles(spec).Designed)
        );
        var perRound = spec.HasQueriesPerRound
            ? Require.InRange(spec.QueriesPerRound, 1, 100, "queries_per_round")
            : Math.Clamp((spec.Queries - spec.InitialQueries) / 7, 4, 10);
        spec.QueriesPerRound = Math.Min(spec.Bidders.Count, perRound);
    }

    public (int Rounds, int Queries) Expect(V1.AuctionSpec spec) => (1 + Schedule(spec).Length, spec.Queries);

    public async Task<V1.RoundOpened?> NextRoundAsync(History history, Toolkit tools)
    {
        var (setup, spec, step, queries, schedule) = (
            history.Setup,
            history.Setup.Spec,
            history.LatestRound - 1,
            new ValueQueries(history),
            Schedule(history.Setup.Spec)
        );
        if (step >= schedule.Length)
            return null;
        if (step < 0)
        {
            var opening = new OpeningBundles(spec);
            foreach (var i in setup.Bidders)
                queries.AskAll(i, opening.For(setup, i), spec.InitialQueries);
            return queries.ToRound();
        }

        var count = schedule[step] - 1;
        var isExploring = count > 0 && step < ExploringShare * schedule.Count(asked => asked > 1);
        var trained = await tools.TrainAllAsync(history, samples: isExploring ? count : 0, probes: schedule[step]);
        bool HasProbes(int bidder) => trained.Bidders[bidder].Probes.Count > 0;

        (int, Economy)[] main = [.. setup.Bidders.Select(i => (i, Economy.Main))];
        var marginals = Marginals(setup, step * (spec.QueriesPerRound - 1), count);
        var effort = (isExploring ? ExploringEffort : RefiningEffort) / Math.Min(10, schedule[step]);
        Wanted[] wanted = isExploring
            ?
            [
                new(trained.Means, main, effort),
                .. marginals.Select(
                    (asked, k) =>
                        new Wanted(
                            trained.Sample(k % count),
                            [.. asked.Where(query => !HasProbes(query.Bidder))],
                            effort
                        )
                ),
            ]
            : [new(trained.Means, [.. main, .. marginals.SelectMany(asked => asked)], effort)];
        await queries.AskAllocationsAsync(tools, wanted, HasProbes);
        foreach (var i in setup.Bidders)
            queries.AskAll(i, trained.Bidders[i].Probes.Select(probe => probe.ToCore()), schedule[step]);
        return queries.IsEmpty ? null : queries.ToRound();
    }

    /// <summary>Who is asked in each of a round's marginal economies. The economy after them stands in for those whom they leave out.</summary>
    private static (int Bidder, Economy Economy)[][] Marginals(Setup setup, int first, int count)
    {
        Economy At(int k) => new((first + k) % setup.Bidders.Length);
        var marginals = Enumerable.Range(0, count).Select(k => At(k).Members(setup).Select(i => (i, At(k))).ToArray());
        return count == 0 || setup.Spec.QueriesPerRound > LargestRoundWithStandIn
            ? [.. marginals]
            : [.. marginals, [.. Enumerable.Range(0, count).Select(k => (At(k).Absent!.Value, At(count)))]];
    }

    /// <summary>The queries per bidder in each round after the first.</summary>
    private static int[] Schedule(V1.AuctionSpec spec)
    {
        var adaptive = spec.Queries - spec.InitialQueries;
        var last = Math.Min(4, (adaptive + 3) / 4);
        return
        [
            .. Enumerable.Range(0, adaptive - last).Chunk(spec.QueriesPerRound).Select(chunk => chunk.Length),
            .. Enumerable.Repeat(1, last),
        ];
    }
}

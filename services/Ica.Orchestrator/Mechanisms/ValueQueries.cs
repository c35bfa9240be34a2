using Ica.Orchestrator.Auctions;

namespace Ica.Orchestrator.Mechanisms;

/// <summary>Bidders who are each to be asked a bundle from an economy, under one set of models. <paramref name="Effort"/> multiplies the search's.</summary>
internal sealed record Wanted(
    IReadOnlyDictionary<int, V1.ValueModel> Models,
    (int Bidder, Economy Economy)[] Queries,
    double Effort = 1
);

/// <summary>Collects a round's value queries, so that no bidder is asked the same bundle twice.</summary>
internal sealed class ValueQueries(History history)
{
    private readonly List<Bundle>[] pending = [.. history.Records.Select(_ => new List<Bundle>())];
    private readonly List<V1.EconomyAllocation> allocations = [];

    public bool IsEmpty => pending.All(bundles => bundles.Count == 0);

    private long Seed => Rng.Derive(history.Setup.Spec.Seed, "solve", history.LatestRound + 1);

    /// <summary>Checks the query budget that all value-query mechanisms have, after filling in these defaults.</summary>
    public static void ResolveBudget(V1.AuctionSpec spec, int queries, int initial)
    {
        spec.Queries = Require.InRange(
            spec.HasQueries ? spec.Queries : Math.Max(queries, spec.InitialQueries),
            1,
            1000,
            "queries"
        );
        spec.InitialQueries =
            spec.HasInitialQueries ? Require.InRange(spec.InitialQueries, 1, spec.Queries, "initial_queries")
            : initial < spec.Queries ? initial
            : Math.Max(1, spec.Queries * initial / queries);
    }

    /// <summary>False if the bundle is known or already pending.</summary>
    public bool Ask(int bidder, Bundle bundle)
    {
        if (history.Records[bidder].Knows(bundle) || pending[bidder].Contains(bundle))
            return false;
        pending[bidder].Add(bundle);
        return true;
    }

    /// <summary>Asks these bundles in order, while the bidder has fewer than <paramref name="most"/> queries.</summary>
    public void AskAll(int bidder, IEnumerable<Bundle> bundles, int most = int.MaxValue)
    {
        foreach (var bundle in bundles.TakeWhile(_ => pending[bidder].Count < most))
            Ask(bidder, bundle);
    }

    /// <summary>
    /// Asks each bidder its bundle in the economy's best allocation that gives it a new one. All are solved at once, and those that turn out
    /// to repeat a bundle of this round are solved again.
    /// </summary>
    public async Task AskEachAsync(Toolkit tools, Wanted wanted)
    {
        for (var queries = wanted.Queries; queries.Length > 0; )
        {
            var excluded = queries.Select(query => query.Bidder).Distinct().ToDictionary(i => i, Exclusion);
            var solved = await tools.SolveAllAsync(
                wanted.Models,
                [.. queries.Select(query => query.Economy.ToProblem(excluded[query.Bidder]))],
                Seed,
                wanted.Effort
            );
            queries =
            [
                .. queries.Where(
                    (query, k) =>
                        solved[k].Awards.Count > 0 && !Ask(query.Bidder, solved[k].Awards[query.Bidder].Bundle.ToCore())
                ),
            ];
        }
    }

    /// <summary>
    /// The same without solving again, and with each economy's search starting from where it ended in an earlier round. A bidder who is
    /// <paramref name="otherwiseBusy"/> is not asked a runner-up in place of a known bundle.
    /// </summary>
    public async Task AskAllocationsAsync(Toolkit tools, Wanted[] wanted, Func<int, bool> otherwiseBusy)
    {
        var excluded = history.Setup.Bidders.Select(i => otherwiseBusy(i) ? null : Exclusion(i)).ToArray();
        Economy[][] economies =
        [
            .. wanted.Select(part => part.Queries.Select(query => query.Economy).Distinct().ToArray()),
        ];
        var solutions = await Task.WhenAll(
            wanted.Select(
                (part, p) =>
                    tools.SolveAllAsync(
                        part.Models,
                        [
                            .. economies[p].Select(Resumed),
                            .. part.Queries.Select(query => query.Economy.ToProblem(excluded[query.Bidder])),
                        ],
                        Seed,
                        part.Effort
                    )
            )
        );
        foreach (var (part, solved, plain) in wanted.Zip(solutions, economies))
        {
            allocations.AddRange(
                plain
                    .Zip(solved, (economy, best) =>
                        economy.With(new() { Bundles = { best.Awards.Select(award => award.Bundle) } })
                    )
                    .Where(found => found.Allocation.Bundles.Count > 0)
            );
            foreach (
                var ((i, _), best) in part
                    .Queries.Zip(solved.Skip(plain.Length))
                    .Where(pair => pair.Second.Awards.Count > 0)
            )
                Ask(i, best.Awards[i].Bundle.ToCore());
        }
    }

    public V1.RoundOpened ToRound() =>
        new()
        {
            Queries =
            {
                pending.Select(bundles => new V1.QueryList
                {
                    Queries = { bundles.Select(bundle => new V1.Query { Bundle = bundle.ToMessage() }) },
                }),
            },
            Allocations = { allocations },
        };

    private V1.Exclusion Exclusion(int bidder) =>
        new()
        {
            Bidder = bidder,
            Bundles =
            {
                history
                    .Records[bidder]
                    .Seen.Concat(pending[bidder])
                    .Append(Bundle.Empty)
                    .Select(bundle => bundle.ToMessage()),
            },
        };

    /// <summary>Starts from the economy's latest allocation, and from another economy's, which often lies in a different basin.</summary>
    private V1.Problem Resumed(Economy economy)
    {
        var earlier = history.ClosedRounds.Reverse().SelectMany(round => round.Opened.Allocations);
        var problem = economy.ToProblem();
        var other =
            economy == Economy.Main ? new Economy(history.LatestRound % history.Setup.Bidders.Length) : Economy.Main;
        problem.Starts.AddRange(
            new[] { economy, other }
                .Select(source => earlier.FirstOrDefault(source.Owns)?.Allocation)
                .OfType<V1.Allocation>()
        );
        return problem;
    }
}

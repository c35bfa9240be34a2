using Ica.Orchestrator.Auctions;

namespace Ica.Orchestrator.Mechanisms;

/// <summary>
/// The machine-learning-powered combinatorial auction (Brero, Lubin and Seuken 2021). Each bidder has one set of reports and one model.
/// In each round it is asked one new bundle from each of a few marginal economies, and one from the main economy.
/// </summary>
internal sealed class Mlca : IMechanism
{
    public void Resolve(V1.AuctionSpec spec)
    {
        ValueQueries.ResolveBudget(spec, 100, 40);
        spec.QueriesPerRound = spec.HasQueriesPerRound
            ? Require.InRange(spec.QueriesPerRound, 1, 100, "queries_per_round")
            : 4;

        // As published, MLCA solves to a gap of 1% or more. Proving dozens of restricted optima a round would take ten times as long.
        (spec.SolverSettings ??= new()).Method = spec.SolverSettings.Method.Or(V1.Method.Search);
    }

    public (int Rounds, int Queries) Expect(V1.AuctionSpec spec) =>
        (1 + (spec.Queries - spec.InitialQueries + spec.QueriesPerRound - 1) / spec.QueriesPerRound, spec.Queries);

    public async Task<V1.RoundOpened?> NextRoundAsync(History history, Toolkit tools)
    {
        var (setup, spec, round, queries) = (
            history.Setup,
            history.Setup.Spec,
            history.LatestRound + 1,
            new ValueQueries(history)
        );
        if (round > Expect(spec).Rounds)
            return null;
        if (round == 1)
        {
            foreach (var i in setup.Bidders)
                queries.AskAll(
                    i,
                    RandomBundles.Draw(
                        setup.Catalogue,
                        setup.Limits[i],
                        spec.InitialQueries,
                        Rng.For(spec.Seed, "initial", Economy.Main.Key, i)
                    )
                );
            return queries.ToRound();
        }

        var models = (await tools.TrainAllAsync(history)).Means;
        var count = Math.Min(
            spec.QueriesPerRound,
            spec.Queries - spec.InitialQueries - (round - 2) * spec.QueriesPerRound
        );
        await queries.AskEachAsync(
            tools,
            new(
                models,
                [
                    .. setup.Bidders.SelectMany(i =>
                    {
                        // With too few other bidders, the main economy fills in.
                        Economy[] marginals =
                        [
                            .. Rng.For(spec.Seed, "economies", round, i)
                                .Shuffle([.. setup.Bidders.Where(j => j != i)])
                                .Take(count - 1)
                                .Select(j => new Economy(j)),
                        ];
                        return marginals
                            .Concat(Enumerable.Repeat(Economy.Main, count - marginals.Length))
                            .Select(economy => (i, economy));
                    }),
                ]
            )
        );
        return queries.IsEmpty ? null : queries.ToRound();
    }
}

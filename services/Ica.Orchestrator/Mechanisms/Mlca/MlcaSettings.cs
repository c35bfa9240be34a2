using Ica.Orchestrator.Mechanisms.ValueQueries;

namespace Ica.Orchestrator.Mechanisms.Mlca;

/// <param name="QueriesPerRound">The queries per bidder in each round after the first (Q_round).</param>
internal sealed record MlcaSettings(QueryBudget Budget, int QueriesPerRound)
{
    private static readonly MlcaSettings Published = new(new QueryBudget(Total: 100, Initial: 40), QueriesPerRound: 4);

    /// <summary>The first round, and as many as the adaptive queries need.</summary>
    public int Rounds => 1 + (Budget.Adaptive + QueriesPerRound - 1) / QueriesPerRound;

    public static MlcaSettings Resolve(int? queries, int? initialQueries, int? queriesPerRound)
    {
        var budget = Published.Budget.Overridden(queries, initialQueries);
        var perRound = queriesPerRound ?? Published.QueriesPerRound;
        Require.InRange(perRound, 1, QueryBudget.MostQueriesPerRound, "queries_per_round");
        return new MlcaSettings(budget, perRound);
    }

    /// <summary>The queries per bidder in a round after the first. The last one takes what is left.</summary>
    public int QueriesIn(int round)
    {
        var askedBefore = (round - 2) * QueriesPerRound;
        return Math.Min(QueriesPerRound, Budget.Adaptive - askedBefore);
    }
}

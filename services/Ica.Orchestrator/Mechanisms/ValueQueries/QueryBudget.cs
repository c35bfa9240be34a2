using Ica.Core.Tables;
using Ica.Orchestrator.Auctions;

namespace Ica.Orchestrator.Mechanisms.ValueQueries;

/// <summary>How many value queries a bidder gets.</summary>
/// <param name="Total">The most queries, the initial ones included (Q_max).</param>
/// <param name="Initial">The queries before any model is trained (Q_init).</param>
internal sealed record QueryBudget(int Total, int Initial)
{
    public const int MostQueries = 1000;
    public const int MostQueriesPerRound = 100;

    /// <summary>The queries that models choose.</summary>
    public int Adaptive => Total - Initial;

    /// <summary>No bundle is asked twice, so a small sale runs out of bundles before it runs out of queries.</summary>
    public Workload Expect(Sale sale, int plannedRounds, int plannedQueries)
    {
        var bundles = BundleSpace.CountBundles(sale.Catalogue.Units) - 1;
        var laterRounds = Math.Max(0, bundles - Initial);
        return new Workload((int)Math.Min(plannedRounds, 1 + laterRounds), (int)Math.Min(plannedQueries, bundles));
    }

    /// <summary>The budget that was given, checked, with this one as the default.</summary>
    public QueryBudget Overridden(int? givenTotal, int? givenInitial)
    {
        var total = givenTotal ?? Math.Max(Total, givenInitial ?? 0);
        Require.InRange(total, 1, MostQueries, "queries");
        if (givenInitial is { } initial)
            return new QueryBudget(total, Require.InRange(initial, 1, total, "initial_queries"));

        // A total that would leave no adaptive query keeps the default's proportion.
        var proportionalInitial = Math.Max(1, total * Initial / Total);
        return new QueryBudget(total, Initial < total ? Initial : proportionalInitial);
    }
}

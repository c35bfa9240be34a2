using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Mechanisms.ValueQueries;

namespace Ica.Orchestrator.Mechanisms.Joint;

/// <summary>The joint mechanism's settings. The defaults were tuned on seeds 1 to 30 of the SATS domains.</summary>
/// <param name="SiteLabel">
/// The label that groups goods into sites for the first queries; empty to let it choose.
/// </param>
internal sealed record JointSettings(QueryBudget Budget, int QueriesPerRound, string SiteLabel)
{
    private const int DefaultQueries = 100;

    /// <summary>
    /// By default, the first round takes its designed bundles, but no more than two thirds of the queries.
    /// </summary>
    private const int InitialThirds = 2;
    private const int Thirds = 3;

    // By default, the later queries are spread over about this many rounds, of a size in this range.
    private const int WantedRounds = 7;
    private const int SmallestDefaultRound = 4;
    private const int LargestDefaultRound = 10;

    public static JointSettings Resolve(
        Sale sale,
        int? queries,
        int? initialQueries,
        int? queriesPerRound,
        string siteLabel
    )
    {
        var total = queries ?? Math.Max(initialQueries ?? 0, DefaultQueries);
        var designedBundles = new OpeningBundles(sale, siteLabel).DesignedCount;
        var defaultInitial = Math.Clamp(InitialThirds * total / Thirds, 1, designedBundles);
        var budget = new QueryBudget(total, defaultInitial).Overridden(total, initialQueries);

        var defaultPerRound = Math.Clamp(budget.Adaptive / WantedRounds, SmallestDefaultRound, LargestDefaultRound);
        var perRound = queriesPerRound ?? defaultPerRound;
        Require.InRange(perRound, 1, QueryBudget.MostQueriesPerRound, "queries_per_round");

        // A bidder is a member of only so many economies.
        return new JointSettings(budget, Math.Min(sale.Bidders.Length, perRound), siteLabel);
    }
}

using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Mechanisms.ValueQueries;

namespace Ica.Orchestrator.Mechanisms.Offers;

/// <param name="Rounds">The most rounds.</param>
/// <param name="Queries">The most per bidder. An offer counts once, and once more if a new bundle is chosen.</param>
/// <param name="TargetGap">The sale ends once the bound is within this share of the best allocation.</param>
internal sealed record OffersSettings(int Rounds, int Queries, double? TargetGap)
{
    private const int DefaultRounds = 15;
    private const int DefaultQueries = 30;
    private const int FewestRounds = 3;
    private const int MostRounds = 1000;

    /// <summary>Every offer holds a price for every good, and the history keeps them all in memory.</summary>
    private const long MostPrices = 20_000_000;

    public static OffersSettings Resolve(Sale sale, int? rounds, int? queries, double? targetGap)
    {
        var settings = new OffersSettings(rounds ?? DefaultRounds, queries ?? DefaultQueries, targetGap);
        Require.InRange(settings.Rounds, FewestRounds, MostRounds, "rounds");
        Require.InRange(settings.Queries, 1, QueryBudget.MostQueries, "queries");
        Require.InRange(targetGap ?? 0, 0, 1, "target_gap");

        var prices = (long)settings.Queries * sale.Bidders.Length * sale.Catalogue.Count;
        Require.AtMost(prices, MostPrices, "queries", "queries times bidders times goods");
        return settings;
    }

    public bool IsCloseEnough(Standing standing) => standing.WelfareBound <= (1 + TargetGap) * standing.Welfare;
}

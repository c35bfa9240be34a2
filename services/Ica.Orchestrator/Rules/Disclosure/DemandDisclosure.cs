using Ica.Orchestrator.Auctions;

namespace Ica.Orchestrator.Rules.Disclosure;

/// <summary>Tells bidders the aggregate demand of closed rounds, if the sale has chosen to.</summary>
internal static class DemandDisclosure
{
    /// <summary>Rounds times goods in one view, so that it stays far below the size of a message.</summary>
    private const int MostEntries = 50_000;

    public static void Check(V1.AuctionSpec spec) =>
        Require.That(
            !spec.DiscloseAggregateDemand || spec.Mechanism is V1.Mechanism.Cca or V1.Mechanism.Offers,
            "disclose_aggregate_demand",
            $"{spec.Mechanism.Spelling()} asks for values, and has no demand to disclose; use cca or offers"
        );

    /// <summary>The latest closed rounds in which bidders chose bundles, in order.</summary>
    public static IEnumerable<V1.AggregateDemand> Of(History history)
    {
        if (!history.Sale.Spec.DiscloseAggregateDemand)
            return [];

        var goods = history.Sale.Catalogue.Count;
        var rounds = history.RoundsAsClosed.Where(AsksForBundles).TakeLast(MostEntries / goods);
        return rounds.Select(round => DemandIn(round, goods));
    }

    private static bool AsksForBundles(Round round) =>
        round.Plan.Queries.Any(queries => queries.Any(query => query is DemandQuery or Offer));

    private static V1.AggregateDemand DemandIn(Round round, int goods)
    {
        var demandQueries = round.Plan.Queries.SelectMany(asked => asked).OfType<DemandQuery>();
        var clockPrices = demandQueries.FirstOrDefault()?.Prices ?? [];
        return new V1.AggregateDemand
        {
            Round = round.Number,
            Prices = { clockPrices },
            Units = { TotalDemand.Of(round.Sheets.Select(ChoicesIn), goods) },
        };
    }

    private static IEnumerable<Bundle> ChoicesIn(Sheet sheet) => sheet.Answers.Values.Select(ChosenIn);

    private static Bundle ChosenIn(Answer answer) =>
        answer switch
        {
            DemandAnswer demand => demand.Bundle,
            ChoiceAnswer choice => choice.Choice.Bundle,
            _ => Bundle.Empty,
        };
}

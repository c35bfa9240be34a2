using Ica.Files;

namespace Ica.Reports.Auctions;

/// <summary>The price of each good in one closed round, and the units that all bidders chose.</summary>
/// <param name="Prices">Clock prices, or the market prices behind the offers. Empty if the round had neither.</param>
internal sealed record RoundDemand(int Round, double[] Prices, int[] Units);

/// <summary>Prices and aggregate demand for the auctioneer, whether or not the sale discloses them.</summary>
internal static class DemandByRound
{
    /// <summary>One for each closed round with demand queries or offers.</summary>
    /// <param name="events">A history from its first event.</param>
    public static RoundDemand[] Of(IReadOnlyList<V1.Event> events)
    {
        var catalogue = events[0].Created.Spec.Catalogue.ToCore();
        var rounds = new List<RoundDemand>();
        var open = new V1.RoundOpened();
        var choices = new Dictionary<(int Bidder, int Query), Bundle>();
        foreach (var entry in events)
        {
            if (entry.RoundOpened is { } opened)
            {
                open = opened;
                choices.Clear();
            }
            else if (entry.ReportsReceived is { } received)
                Note(received, choices);
            else if (entry.RoundClosed is not null && QueriesOf(open).Any(query => query.Bundle is null))
            {
                var byBidder = choices.GroupBy(choice => choice.Key.Bidder, choice => choice.Value);
                rounds.Add(new(open.Round, PricesOf(open, catalogue), TotalDemand.Of(byBidder, catalogue.Count)));
            }
        }

        return [.. rounds];
    }

    /// <summary>Writes one row per round and good.</summary>
    public static void Write(string path, RoundDemand[] rounds, Catalogue catalogue)
    {
        var rows = rounds.SelectMany(round => catalogue.Goods.Select((good, position) => Row(round, good, position)));
        Spreadsheet.Write(path, ["round", "good", "units", "price", "units_chosen"], rows);

        static object?[] Row(RoundDemand round, Good good, int position)
        {
            double? price = round.Prices.Length > 0 ? round.Prices[position] : null;
            return [round.Round, good.Name, good.Units, price, round.Units[position]];
        }
    }

    private static void Note(V1.ReportsReceived received, Dictionary<(int Bidder, int Query), Bundle> choices)
    {
        foreach (var query in received.Submission.WithdrawnAnswers)
            choices.Remove((received.Bidder, query));

        foreach (var answer in received.Submission.Answers)
        {
            var chosen = answer.Demand ?? answer.Choice?.Bundle;
            choices[(received.Bidder, answer.QueryId)] = chosen?.ToCore() ?? Bundle.Empty;
        }
    }

    private static IEnumerable<V1.Query> QueriesOf(V1.RoundOpened round) =>
        round.Queries.SelectMany(list => list.Queries);

    /// <summary>Market prices are recorded as a distance from the reserve prices, or from the ceiling prices.</summary>
    private static double[] PricesOf(V1.RoundOpened round, Catalogue catalogue)
    {
        if (round.MarketPrices is not { } market)
            return [.. QueriesOf(round).First().Prices?.Amounts ?? []];

        double[] prices = [.. market.Amounts.Zip(catalogue.ReservePrices, (above, reserve) => reserve + above)];
        return catalogue.Ceilings?.Restate(prices) ?? prices;
    }
}

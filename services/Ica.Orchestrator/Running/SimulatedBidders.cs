using Ica.Orchestrator.Auctions;

namespace Ica.Orchestrator.Running;

/// <summary>Answers for the simulated bidders, as submissions like any remote bidder's. The mechanism cannot tell them apart.</summary>
internal static class SimulatedBidders
{
    private const int ProfitMaxBids = 100;

    public static async Task<V1.ReportsReceived[]> AnswerAsync(
        History history,
        V1.RoundOpened round,
        Backends backends,
        CancellationToken cancel
    )
    {
        var (spec, currency) = (history.Setup.Spec, history.Setup.Currency);
        var sheets = history
            .Setup.Bidders.Where(i =>
                spec.Bidders[i].Simulated is not null && (round.Supplementary || round.Queries[i].Queries.Count > 0)
            )
            .ToDictionary(i => i, _ => new V1.Submission { Round = round.Round, Confirm = true });
        var queries = sheets
            .Keys.SelectMany(i => round.Queries[i].Queries.Select(query => (Bidder: i, Query: query)))
            .ToLookup(entry => entry.Query.KindCase);

        var valueQueries = queries[V1.Query.KindOneofCase.Bundle];
        var values = await backends.TrueValuesAsync(
            spec.Simulation,
            valueQueries.Select(entry => (Position(entry.Bidder), entry.Query.Bundle)),
            cancel
        );
        foreach (var ((i, query), value) in valueQueries.Zip(values))
            sheets[i].Answers.Add(new V1.Answer { QueryId = query.Id, Value = Say(i, query.Bundle, value) });

        var demandQueries = queries[V1.Query.KindOneofCase.Prices];
        var demands = await backends.DemandsAsync(
            spec.Simulation,
            demandQueries.Select(entry => (Position(entry.Bidder), Felt(entry.Bidder, entry.Query.Prices.Amounts))),
            1,
            cancel
        );
        foreach (var ((i, query), best) in demandQueries.Zip(demands))
            sheets[i].Answers.Add(new V1.Answer { QueryId = query.Id, Demand = best.Bundles[0].Bundle });

        foreach (
            var (i, sheet) in sheets.Where(_ =>
                round.Supplementary && spec.SupplementaryBids != V1.SupplementaryBids.Clock
            )
        )
        {
            var chosen = history.Records[i].Demands;
            var profitable = await backends.DemandsAsync(
                spec.Simulation,
                spec.SupplementaryBids == V1.SupplementaryBids.ProfitMax
                    ? [(Position(i), Felt(i, chosen[^1].Prices))]
                    : [],
                ProfitMaxBids,
                cancel
            );
            V1.Bundle[] bundles =
            [
                .. chosen
                    .Select(demand => demand.Bundle.ToMessage())
                    .Union(profitable.SelectMany(best => best.Bundles).Select(report => report.Bundle))
                    .Where(bundle => bundle.Goods.Count > 0),
            ];
            sheet.Bids.AddRange(
                bundles.Zip(
                    await backends.TrueValuesAsync(
                        spec.Simulation,
                        bundles.Select(bundle => (Position(i), bundle)),
                        cancel
                    ),
                    (bundle, value) => new V1.Report { Bundle = bundle, Value = Say(i, bundle, value) }
                )
            );
        }

        return [.. sheets.Select(sheet => new V1.ReportsReceived { Bidder = sheet.Key, Submission = sheet.Value })];

        int Position(int bidder) => spec.Bidders[bidder].Simulated.Position;

        double Say(int bidder, V1.Bundle bundle, double value) =>
            currency.Round(Math.Min(Limits.Amount, value * Distortion(spec, bidder, bundle.ToCore().GetHashCode())));

        // Demand with values times f is true demand at prices divided by f.
        IEnumerable<double> Felt(int bidder, IEnumerable<double> prices) =>
            prices.Select(
                (price, g) => Math.Min(Limits.Amount, price / Math.Max(1e-9, Distortion(spec, bidder, round.Round, g)))
            );
    }

    /// <summary>The factor between what a bidder says and the truth: 1, but for noise and misreports.</summary>
    private static double Distortion(V1.AuctionSpec spec, int bidder, params ReadOnlySpan<int> question)
    {
        var misreport = spec.Misreport?.Bidder == bidder ? spec.Misreport : null;
        if (spec.Noise == 0 && misreport is null)
            return 1;
        var rng = Rng.For(spec.Seed, "answer", [bidder, .. question]);
        return Math.Max(0, 1 + spec.Noise * rng.Normal())
            * (
                misreport is null ? 1
                : misreport.Random ? rng.Uniform(0, 2)
                : misreport.Factor
            );
    }
}

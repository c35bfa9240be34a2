using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Backends;
using Ica.Orchestrator.Rules.Activity;
using Ica.Orchestrator.Rules.Deposits;

namespace Ica.Orchestrator.Simulation;

/// <summary>
/// What a simulated bidder demands under an activity rule or a deposit. If its best bundle is barred, it takes the
/// most profitable allowed one among its next best, its earlier demands, and smaller ones.
/// </summary>
/// <param name="question">The round's demand query, at the prices as the bidder feels them.</param>
internal sealed class AllowedDemand(History history, int bidder, TrueDemandQuery question, ValuationClient valuation)
{
    private const int NextBestBundles = 20;

    /// <summary>How many charges on eligibility points are tried, each this share of the one before.</summary>
    private const int Charges = 20;
    private const double ChargeRatio = 0.7;

    /// <param name="prices">The round's own prices.</param>
    /// <param name="best">The most profitable bundle of all, with its true value.</param>
    public async Task<Bundle> ChooseAsync(double[] prices, Report best)
    {
        var rule = ActivityRules.For(history, bidder, prices);
        var deposit = new Deposit(history.Sale, bidder);
        if (IsAllowed(best.Bundle))
            return best.Bundle;

        var favourites = await valuation.DemandsAsync([
            question with
            {
                Bundles = NextBestBundles,
            },
            .. ForFewerPoints(best),
            .. deposit.Amount is null ? [] : DepositSearch.ForCheaperBundles(question),
        ]);
        Report[] candidates =
        [
            .. favourites.SelectMany(bundles => bundles),
            .. await EarlierDemandsAsync(),
            new(Bundle.Empty, 0),
        ];

        var bestFirst = candidates.OrderByDescending(Profit).Select(candidate => candidate.Bundle).Distinct();
        return bestFirst.First(IsAllowed);

        bool IsAllowed(Bundle bundle) =>
            deposit.Covers(history.Sale.Currency.Cost(bundle, prices)) && rule?.Objection(bundle) is null;
    }

    /// <summary>
    /// A limit on units gives the best eligible bundle if all goods have the same points. Otherwise a charge on each
    /// point may find a better one. At the highest charge, no point pays.
    /// </summary>
    private IEnumerable<TrueDemandQuery> ForFewerPoints(Report best)
    {
        if (Eligibility.Of(history, bidder) is not { } eligibility)
            return [];

        long[] points = [.. history.Sale.Spec.Catalogue.Goods.Select(Eligibility.PointsOfUnit)];
        var unitsSureToFit = (int)Math.Min(Limits.Units, eligibility.Current / points.Max());
        var limited = question with { Limits = [new V1.AllocationLimit { MaxUnits = unitsSureToFit }] };

        var highestCharge = Math.Max(0, Profit(best)) / points.Where(ofUnit => ofUnit > 0).Min();
        var charges = Enumerable.Range(0, Charges).Select(step => highestCharge * Math.Pow(ChargeRatio, step));
        return [limited, .. charges.Select(Charged)];

        TrueDemandQuery Charged(double charge)
        {
            var prices = question.Prices.Select(
                (price, good) => Math.Min(Limits.Amount, price + charge * points[good])
            );
            return question with { Prices = [.. prices] };
        }
    }

    private async Task<IEnumerable<Report>> EarlierDemandsAsync()
    {
        Bundle[] bundles = [.. history.Records[bidder].Demands.Select(demand => demand.Bundle).Distinct()];
        var values = await valuation.ValuesAsync(
            bundles.Select(bundle => new TrueValueQuery(question.Position, bundle))
        );
        return bundles.Zip(values, (bundle, value) => new Report(bundle, value));
    }

    private double Profit(Report candidate) => candidate.Value - candidate.Bundle.Cost([.. question.Prices]);
}

using Ica.Orchestrator.Backends;
using Ica.Orchestrator.Rules.Deposits;

namespace Ica.Orchestrator.Simulation;

/// <summary>Where a simulated bidder looks when its deposit does not cover its best bundle.</summary>
internal static class DepositSearch
{
    private const int NextBestBundles = 20;

    /// <summary>How many levels of prices are tried, each this many times the one before.</summary>
    private const int Levels = 12;
    private const double LevelRatio = 1.4;

    /// <summary>The bundles that are best at higher prices are cheaper at the real ones.</summary>
    public static IEnumerable<TrueDemandQuery> ForCheaperBundles(TrueDemandQuery question)
    {
        return Enumerable.Range(0, Levels).Select(level => Dearer(Math.Pow(LevelRatio, level)));

        TrueDemandQuery Dearer(double factor) =>
            question with
            {
                Prices = [.. question.Prices.Select(price => Math.Min(Limits.Amount, factor * price))],
                Bundles = NextBestBundles,
            };
    }

    /// <summary>The choice from an offer that is best if no bundle is worth more than the deposit.</summary>
    public static async Task<Report> ChooseAsync(TrueDemandQuery question, Deposit deposit, ValuationClient valuation)
    {
        double[] prices = [.. question.Prices];
        var favourites = await valuation.DemandsAsync(ForCheaperBundles(question));
        var candidates = favourites.SelectMany(bundles => bundles).Prepend(new Report(Bundle.Empty, 0));
        return candidates.MaxBy(candidate => deposit.Capped(candidate.Value) - candidate.Bundle.Cost(prices));
    }
}

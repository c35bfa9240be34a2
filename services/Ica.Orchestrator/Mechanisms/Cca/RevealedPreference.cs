using Ica.Orchestrator.Auctions;

namespace Ica.Orchestrator.Mechanisms.Cca;

/// <summary>
/// The cap on supplementary bids. Whoever chose x' at prices p showed that no x is worth more than the bid on x' plus
/// p.(x - x'). True values always pass, once the demanded bundles are raised to theirs.
/// </summary>
internal static class RevealedPreference
{
    /// <summary>The share of a cap by which floating-point sums may miss it.</summary>
    private const double RelativeNoise = 1e-12;

    public static void Check(History history, int bidder, IReadOnlyList<Report> bids)
    {
        var bidsByBundle = history.BidsOf(bidder).Concat(bids).GroupBy(bid => bid.Bundle);
        var highestBids = bidsByBundle.ToDictionary(same => same.Key, same => same.Max(bid => bid.Value));

        foreach (var round in history.ClosedRounds.Reverse().Select(closed => new ClockRound(closed)))
        {
            var demanded = round.DemandOf(bidder);
            var profit = highestBids.GetValueOrDefault(demanded) - demanded.Cost(round.Prices);
            foreach (var bid in bids)
                CheckCap(bid, cap: profit + bid.Bundle.Cost(round.Prices), round, history.Sale.Currency);
        }
    }

    private static void CheckCap(Report bid, double cap, ClockRound round, Currency currency)
    {
        var isWithinCap = bid.Value <= cap * (1 + RelativeNoise) + currency.Unit;
        if (isWithinCap)
            return;

        var shownCap = currency.Round(cap, RelativeNoise * Math.Abs(cap));
        throw new InputException(
            "bids",
            $"a bid of {bid.Value} is above its cap of {shownCap}, which your demand in round {round.Number} reveals"
        );
    }
}

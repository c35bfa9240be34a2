using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Mechanisms.Cca;

namespace Ica.Orchestrator.Rules.Activity;

/// <summary>
/// One bidder's eligibility points: a demand has no more points than the one before it, or than the first eligibility.
/// </summary>
internal sealed class Eligibility : IActivityRule
{
    private readonly V1.Catalogue catalogue;
    private readonly bool clockHasEnded;

    private readonly ClockRound[] rounds;

    /// <summary>The eligibility in each of the <see cref="rounds"/>, and in the round after them.</summary>
    private readonly long[] byRound;

    public Eligibility(History history, int bidder)
    {
        var sale = history.Sale;
        catalogue = sale.Spec.Catalogue;
        var latestRound = history.OpenRound ?? history.ClosedRounds.LastOrDefault();
        clockHasEnded = latestRound is { Plan.IsSupplementary: true };

        var entry = sale.Spec.Bidders[bidder];
        var first = entry.HasEligibility ? entry.Eligibility : PointsOf(Bundle.FromCounts(sale.Catalogue.Units));
        rounds = [.. ClockRound.AllBinding(history, bidder)];
        var demands = rounds.Select(round => round.DemandOf(bidder));
        byRound = [first, .. demands.Select(PointsOf)];
    }

    public long First => byRound[0];

    /// <summary>The most points of the next demand. A supplementary bid may use the first eligibility again.</summary>
    public long Current => clockHasEnded ? First : byRound[^1];

    /// <summary>Null if the sale has no eligibility points.</summary>
    public static Eligibility? Of(History history, int bidder) =>
        history.Sale.Spec.ActivityRule == V1.ActivityRule.EligibilityPoints ? new(history, bidder) : null;

    public static long PointsOfUnit(V1.Good good) => good.HasEligibilityPoints ? good.EligibilityPoints : 1;

    public long PointsOf(Bundle bundle) => bundle.Lots.Sum(lot => lot.Count * PointsOfUnit(catalogue.Goods[lot.Good]));

    /// <summary>The last closed clock round in which the bidder could have demanded the bundle; 0 for none.</summary>
    public int LastRoundEligibleFor(Bundle bundle)
    {
        var points = PointsOf(bundle);
        var last = Array.FindLastIndex(byRound[..^1], eligibility => eligibility >= points);
        return last < 0 ? 0 : rounds[last].Number;
    }

    public string? Objection(Bundle demand)
    {
        var points = PointsOf(demand);
        if (points <= byRound[^1])
            return null;

        var origin = rounds is [.., var last] ? $", the points of your demand in round {last.Number}" : "";
        return $"needs an eligibility of {points}, but yours is {byRound[^1]}{origin}; demand fewer points";
    }

    /// <summary>Why the bidder may not bid on a bundle in the supplementary round. Null if it may.</summary>
    public string? ObjectionToBidOn(Bundle bundle)
    {
        var points = PointsOf(bundle);
        return points <= First ? null : $"needs an eligibility of {points}, but your first eligibility was {First}";
    }
}

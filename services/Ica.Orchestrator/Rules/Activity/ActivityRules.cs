using Ica.Orchestrator.Auctions;

namespace Ica.Orchestrator.Rules.Activity;

/// <summary>Applies the activity rule that a sale has chosen.</summary>
internal static class ActivityRules
{
    /// <summary>The rule for the next demand, which is at these prices. Null if the sale has none.</summary>
    public static IActivityRule? For(History history, int bidder, double[] prices) =>
        history.Sale.Spec.ActivityRule switch
        {
            V1.ActivityRule.EligibilityPoints => new Eligibility(history, bidder),
            V1.ActivityRule.RevealedPreference => new DemandGraph(ClockChoice.AllOf(history, bidder), prices),
            _ => null,
        };

    public static void CheckDemand(History history, int bidder, double[] prices, Bundle demand)
    {
        if (For(history, bidder, prices)?.Objection(demand) is { } objection)
            throw new InputException("demand", objection);
    }

    /// <summary>Refuses supplementary bids on bundles that the bidder was never eligible for.</summary>
    public static void CheckBids(History history, int bidder, IReadOnlyList<Report> bids)
    {
        var eligibility = Eligibility.Of(history, bidder);
        foreach (var bid in bids)
        {
            if (eligibility?.ObjectionToBidOn(bid.Bundle) is { } objection)
                throw new InputException("bids", $"the bundle of your bid of {bid.Value} {objection}");
        }

        var caps = new SupplementaryCaps(history, bidder, bids);
        foreach (var bid in bids)
        {
            if (caps.Highest(bid.Bundle) is { } cap && bid.Value > cap.Amount + cap.Slack)
                throw new InputException("bids", $"a bid of {bid.Value} is above {cap.Description}");
        }
    }

    /// <summary>Null unless the sale is a clock auction.</summary>
    public static V1.Activity? ViewOf(History history, int bidder)
    {
        var spec = history.Sale.Spec;
        if (spec.Mechanism != V1.Mechanism.Cca)
            return null;

        var activity = new V1.Activity
        {
            Rule = spec.ActivityRule.Or(V1.ActivityRule.None),
            SupplementaryCap = spec.SupplementaryCap.Or(V1.SupplementaryCap.EveryRound),
        };
        if (Eligibility.Of(history, bidder) is { } eligibility)
            activity.Eligibility = eligibility.Current;
        return activity;
    }

    /// <summary>One per bidder. Empty without eligibility points.</summary>
    public static IEnumerable<long> Eligibilities(History history) =>
        history.Sale.Bidders.Select(bidder => Eligibility.Of(history, bidder)?.Current).OfType<long>();
}

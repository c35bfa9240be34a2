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

    /// <summary>Refuses a supplementary bid on a bundle that the bidder was never eligible for.</summary>
    public static void CheckBid(History history, int bidder, Bundle bundle)
    {
        if (Eligibility.Of(history, bidder)?.ObjectionToBidOn(bundle) is { } objection)
            throw new InputException("bundle", objection);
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

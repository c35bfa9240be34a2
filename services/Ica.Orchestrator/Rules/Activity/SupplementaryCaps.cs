using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Bidding;

namespace Ica.Orchestrator.Rules.Activity;

/// <summary>
/// The caps on one bidder's supplementary bids. Whoever chose y at prices p showed that no x is worth more than the bid
/// on y plus p.(x - y). The sale's rule says which rounds count.
/// </summary>
/// <param name="bids">All supplementary bids that would stand.</param>
internal sealed class SupplementaryCaps(History history, int bidder, IReadOnlyList<Report> bids) : IAmountRule
{
    /// <summary>The share of a cap by which a bidder's floating-point sums may miss it.</summary>
    private const double RelativeNoise = 1e-12;

    private readonly Currency currency = history.Sale.Currency;
    private readonly ClockChoice[] choices = ClockChoice.AllOf(history, bidder);
    private readonly Eligibility? eligibility = Eligibility.Of(history, bidder);
    private readonly Dictionary<Bundle, ExactAmount> highestBids = HighestOf(history.BidsOf(bidder).Concat(bids));

    /// <summary>The lowest cap on the bundle; of equal ones, the latest round's.</summary>
    public Bound? Highest(Bundle bundle)
    {
        if (CapsOn(bundle).MinBy(AmountOn) is not { } cap)
            return null;

        var amount = currency.Round(AmountOn(cap));
        var round = cap.Choice.Round;
        var description = $"its {NameOf(cap.Rule)} of {amount}, which your demand in round {round} reveals";
        var allowsForRounding = cap.Rule == V1.BoundRule.RevealedPreference;
        var slack = allowsForRounding ? currency.Unit + RelativeNoise * Math.Abs(amount) : 0;
        return new Bound(amount, cap.Rule, description) { Round = round, Slack = slack };

        ExactAmount AmountOn(Cap cap) =>
            highestBids.GetValueOrDefault(cap.Choice.Demand) + cap.Choice.ExtraCostOf(bundle);
    }

    /// <summary>The least bid on a demanded bundle that keeps the other bids within the caps that rest on it.</summary>
    public Bound? Lowest(Bundle bundle)
    {
        if (!choices.Any(choice => choice.Demand.Equals(bundle)))
            return null;

        var needs =
            from bid in bids
            from cap in CapsOn(bid.Bundle)
            where cap.Choice.Demand.Equals(bundle)
            select new Need(ExactAmount.Of(bid.Value) - cap.Choice.ExtraCostOf(bid.Bundle), cap);
        if (needs.MaxBy(need => need.Amount) is not { } greatest)
            return null;

        var amount = greatest.Amount.ToDouble();
        var round = greatest.Cap.Choice.Round;
        var description = $"the {amount} that your other bids need, by your demand in round {round}";

        // This bound only informs. A form that misses it is refused once, for the bid that is above its cap.
        return new Bound(amount, greatest.Cap.Rule, description) { Round = round, Slack = double.PositiveInfinity };
    }

    private static Dictionary<Bundle, ExactAmount> HighestOf(IEnumerable<Report> bids) =>
        bids.GroupBy(bid => bid.Bundle)
            .ToDictionary(same => same.Key, same => ExactAmount.Of(same.Max(bid => bid.Value)));

    private static string NameOf(V1.BoundRule rule) =>
        rule switch
        {
            V1.BoundRule.RelativeCap => "relative cap",
            V1.BoundRule.FinalCap => "final cap",
            _ => "cap",
        };

    /// <summary>The latest round comes first. No round caps its own demand, as both sides rise together.</summary>
    private IEnumerable<Cap> CapsOn(Bundle bundle)
    {
        var caps = history.Sale.Spec.SupplementaryCap switch
        {
            V1.SupplementaryCap.Relative => RelativeCap(bundle),
            V1.SupplementaryCap.Final => FinalCap(),
            V1.SupplementaryCap.Both => FinalCap().Concat(RelativeCap(bundle)),
            _ => Enumerable.Reverse(choices).Select(choice => new Cap(choice, V1.BoundRule.RevealedPreference)),
        };
        return caps.Where(cap => !cap.Choice.Demand.Equals(bundle));
    }

    private IEnumerable<Cap> FinalCap() => choices.TakeLast(1).Select(last => new Cap(last, V1.BoundRule.FinalCap));

    private IEnumerable<Cap> RelativeCap(Bundle bundle)
    {
        var round = eligibility!.LastRoundEligibleFor(bundle);
        return choices
            .Where(choice => choice.Round == round)
            .Select(choice => new Cap(choice, V1.BoundRule.RelativeCap));
    }

    /// <summary>A clock round that caps a bid, and the rule by which it does.</summary>
    private sealed record Cap(ClockChoice Choice, V1.BoundRule Rule);

    /// <summary>What the bid on a round's demand must reach, for another bid to be within that round's cap.</summary>
    private sealed record Need(ExactAmount Amount, Cap Cap);
}

using Ica.Files;
using Ica.Reports.Auctions;

namespace Ica.Portal.Watching;

/// <summary>A sale's rules in plain sentences.</summary>
internal static class SaleRules
{
    public static IEnumerable<string> Of(V1.AuctionSpec spec)
    {
        yield return Rounds(spec.Mechanism, Wording.Of(spec.Direction));
        yield return Payments(spec.PaymentRule);
        if (spec.RoundLength is { } length)
            yield return $"A round lasts at most {DurationText.Format(length.ToTimeSpan())}.";
        if (spec.HasRounds)
            yield return $"There are at most {Counted.Of(spec.Rounds, "round")}.";
        if (spec.HasTargetGap)
            yield return $"The sale ends early once the bound is within {spec.TargetGap:0.##%} of the best allocation.";
        if (spec.HasPriceIncrement)
            yield return $"The price of a good in excess demand rises by {spec.PriceIncrement:0.##%} a round.";
        if (spec.CurrencyUnit > 0)
            yield return $"Amounts are multiples of {spec.CurrencyUnit}.";
        if (spec.RequiresApproval)
            yield return ActionText.ApprovalRule;

        string[] further =
        [
            .. ActivityText.Terms(spec),
            .. ScheduleText.Terms(spec.Schedule),
            .. ExtensionText.Terms(spec),
        ];
        foreach (var rule in further)
            yield return rule;
    }

    private static string Rounds(V1.Mechanism mechanism, Wording words) =>
        mechanism switch
        {
            V1.Mechanism.Offers =>
                $"In each round, each {words.Bidder} chooses goods from offers, and states their {words.Value}.",
            V1.Mechanism.Cca =>
                "In each round, each bidder says what it wants at the clock prices. A round of sealed bids follows.",
            _ => $"In each round, each {words.Bidder} states its {words.Value} for bundles that the system picks.",
        };

    private static string Payments(V1.PaymentRule rule) =>
        rule switch
        {
            V1.PaymentRule.Vcg => "Each payment follows from the loss that the winner causes the others (VCG).",
            V1.PaymentRule.VcgNearest => "The payments are such that no group would outbid them, and nearest to VCG.",
            V1.PaymentRule.VcgNearestWeighted =>
                "The payments are such that no group would outbid them, and nearest to VCG, weighted by bundle.",
            V1.PaymentRule.PvmFloored => "The payments are pseudo-VCG, but never below the reserve prices.",
            _ => "The payments are pseudo-VCG, and can be negative.",
        };
}

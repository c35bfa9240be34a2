namespace Ica.Orchestrator.Rules.Activity;

/// <summary>Checks the fields of a specification that choose the activity rule and the supplementary cap.</summary>
internal static class ActivitySettings
{
    private const string NeedsPoints = "needs activity_rule to be eligibility-points";

    /// <summary>Whether the specification departs from a free clock with a cap against every round.</summary>
    public static bool ChoosesActivityRules(this V1.AuctionSpec spec) => HasRule(spec) || HasOtherCap(spec);

    public static void Check(V1.AuctionSpec spec)
    {
        Require.Defined(spec.ActivityRule, "activity_rule");
        Require.Defined(spec.SupplementaryCap, "supplementary_cap");
        Require.That(
            spec.Mechanism == V1.Mechanism.Cca || !spec.ChoosesActivityRules(),
            HasRule(spec) ? "activity_rule" : "supplementary_cap",
            $"is a setting of the clock auction (mechanism cca, which only sells), not of {spec.Mechanism.Spelling()}"
        );

        if (spec.ActivityRule == V1.ActivityRule.EligibilityPoints)
            CheckPoints(spec);
        else
            CheckWithoutPoints(spec);
    }

    private static bool HasRule(V1.AuctionSpec spec) =>
        spec.ActivityRule is not (V1.ActivityRule.Unspecified or V1.ActivityRule.None);

    private static bool HasOtherCap(V1.AuctionSpec spec) =>
        spec.SupplementaryCap is not (V1.SupplementaryCap.Unspecified or V1.SupplementaryCap.EveryRound);

    private static void CheckPoints(V1.AuctionSpec spec)
    {
        var goods = spec.Catalogue.Goods;
        var areGiven = goods.Any(good => good.HasEligibilityPoints);
        foreach (var (position, good) in goods.Index())
        {
            var field = PointsField(position);
            var omission = $"is missing for {Require.Quote(good.Name)}; give every good its points, or none for 1 each";
            Require.That(good.HasEligibilityPoints == areGiven, field, omission);
            Require.InRange(good.EligibilityPoints, 0, int.MaxValue, field);
        }

        foreach (var (position, bidder) in spec.Bidders.Index())
            Require.That(bidder.Eligibility >= 0, EligibilityField(position), "must not be negative");
    }

    private static void CheckWithoutPoints(V1.AuctionSpec spec)
    {
        var isRelative = spec.SupplementaryCap is V1.SupplementaryCap.Relative or V1.SupplementaryCap.Both;
        Require.That(!isRelative, "supplementary_cap", $"the relative cap {NeedsPoints}");

        foreach (var (position, good) in spec.Catalogue.Goods.Index())
            Require.That(!good.HasEligibilityPoints, PointsField(position), NeedsPoints);
        foreach (var (position, bidder) in spec.Bidders.Index())
            Require.That(!bidder.HasEligibility, EligibilityField(position), NeedsPoints);
    }

    private static string PointsField(int good) => $"catalogue.goods[{good}].eligibility_points";

    private static string EligibilityField(int bidder) => $"bidders[{bidder}].eligibility";
}

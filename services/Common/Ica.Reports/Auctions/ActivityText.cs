namespace Ica.Reports.Auctions;

/// <summary>Activity rules and aggregate demand in words and tables for people.</summary>
internal static class ActivityText
{
    /// <summary>A sentence for each of these rules that the sale has chosen.</summary>
    public static IEnumerable<string> Terms(V1.AuctionSpec spec)
    {
        if (spec.ActivityRule != V1.ActivityRule.Unspecified)
            yield return $"Activity rule: {spec.ActivityRule.Spelling()}.";
        if (spec.SupplementaryCap != V1.SupplementaryCap.Unspecified)
            yield return $"Supplementary cap: {spec.SupplementaryCap.Spelling()}.";
        if (spec.DiscloseAggregateDemand)
            yield return "Aggregate demand is disclosed after each round.";
    }

    /// <summary>It has no rows without eligibility points.</summary>
    public static TextTable FirstEligibilities(V1.AuctionSpec spec)
    {
        var bidders = spec.Bidders.Where(_ => spec.ActivityRule == V1.ActivityRule.EligibilityPoints);
        return new TextTable("First eligibility", ["Bidder", ">First eligibility"], [.. bidders.Select(Row)]);

        static string[] Row(V1.Bidder bidder) =>
            [bidder.Name, bidder.HasEligibility ? $"{bidder.Eligibility}" : "all goods"];
    }

    /// <summary>Each bidder's eligibility, for the auctioneer. It has no rows without eligibility points.</summary>
    public static TextTable Eligibilities(V1.Auction auction)
    {
        var rows = auction.Spec.Bidders.Zip(auction.Eligibilities, (bidder, points) =>
            new[] { bidder.Name, $"{points}" }
        );
        return new TextTable("Eligibility", ["Bidder", ">Eligibility"], [.. rows]);
    }

    /// <summary>What the activity rule asks of the bidder in the open round. Null if it asks nothing.</summary>
    public static string? RuleFor(V1.BidderView view) =>
        (view.Activity, view.OpenRound) switch
        {
            ({ HasEligibility: true } activity, { Supplementary: true }) =>
                $"You may bid on bundles of up to {Points(activity.Eligibility)}, your first eligibility.",
            ({ HasEligibility: true } activity, not null) => $"Your eligibility is {Points(activity.Eligibility)}. "
                + "It falls to the points of your demand, and to 0 if you miss the round.",
            ({ Rule: V1.ActivityRule.RevealedPreference }, { Supplementary: false }) =>
                "Your demand must agree with your earlier ones. A missed round counts as demanding nothing.",
            _ => null,
        };

    /// <summary>The points of each good. Null unless the sale gives goods points of their own.</summary>
    public static TextTable? PointsOfGoods(V1.Catalogue catalogue)
    {
        if (!catalogue.Goods.Any(good => good.HasEligibilityPoints))
            return null;

        var rows = catalogue.Goods.Select(good => new[] { good.Name, $"{good.EligibilityPoints}" });
        return new TextTable("Eligibility points", ["Good", ">Points of a unit"], [.. rows]);
    }

    /// <summary>The aggregate demand in the latest closed round. Null if none is disclosed.</summary>
    public static TextTable? LatestDemand(V1.BidderView view)
    {
        if (view.AggregateDemand is not [.., var latest])
            return null;

        var goods = view.Catalogue.ToCore().Goods;
        var rows = goods.Zip(latest.Units, (good, chosen) => new[] { good.Name, $"{good.Units}", $"{chosen}" });
        var (supply, demand) = view.Direction == V1.Direction.Buy ? ("Wanted", "supply") : ("Supply", "demand");
        string[] headers = ["Good", $">{supply}", $">Aggregate {demand} in round {latest.Round}"];
        return new TextTable($"Aggregate {demand}", headers, [.. rows]);
    }

    private static string Points(long points) => points == 1 ? "1 point" : $"{points} points";
}

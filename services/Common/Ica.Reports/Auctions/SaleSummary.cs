using Ica.Files;

namespace Ica.Reports.Auctions;

/// <summary>What the server understood of a sale, for its auctioneer to check.</summary>
/// <param name="Terms">The size, the rules and the work to expect, in a line each.</param>
/// <param name="Tables">All goods, bidders and limits. A table that would be empty is left out.</param>
internal sealed record SaleSummary(string[] Terms, TextTable[] Tables)
{
    public static SaleSummary Of(V1.CreateAuctionResponse created)
    {
        var spec = created.Auction.Spec;
        TextTable[] tables =
        [
            Goods(spec),
            Bidders(spec),
            DepositText.Table(spec),
            ActivityText.FirstEligibilities(spec),
            AllocationLimits(spec),
            ScheduleText.Timetable(created),
        ];
        string[] terms = [Rules(spec), Workload(created), .. Conditions(created)];
        return new(terms, [.. tables.Where(table => table.Rows.Length > 0)]);
    }

    /// <summary>The terms that only some sales have.</summary>
    public static string[] Conditions(V1.CreateAuctionResponse created)
    {
        var spec = created.Auction.Spec;
        string[] times =
        [
            .. ScheduleText.Terms(spec.Schedule),
            .. ExtensionText.Terms(spec),
            .. ScheduleText.Outlook(created),
        ];
        string[] approval = spec.RequiresApproval ? [ActionText.ApprovalRule] : [];
        return [.. ActivityText.Terms(spec), .. times, .. approval, .. SigningText.Terms(created.Auction)];
    }

    private static string Rules(V1.AuctionSpec spec)
    {
        var words = Wording.Of(spec.Direction);
        var purpose = words.IsPurchase ? " to buy" : "";
        var goods = Counted.Of(spec.Catalogue.Goods.Count, "good");
        var size = $"{goods}{purpose}, {Counted.Of(spec.Bidders.Count, words.Bidder)}";
        var rounding = spec.CurrencyUnit > 0 ? $", currency unit {spec.CurrencyUnit}" : "";
        return $"{size}; mechanism {spec.Mechanism.Spelling()}, payments {spec.PaymentRule.Spelling()}{rounding}";
    }

    private static string Workload(V1.CreateAuctionResponse created)
    {
        var length = DurationText.Format(created.Auction.Spec.RoundLength.ToTimeSpan());
        var rounds = Counted.Of(created.ExpectedRounds, "round");
        var queries = Counted.Of(created.ExpectedQueries, "query", "queries");
        var bidder = Wording.Of(created.Auction.Spec.Direction).Bidder;
        return $"Expect up to about {rounds} of at most {length}, and at most {queries} per {bidder}.";
    }

    private static TextTable Goods(V1.AuctionSpec spec)
    {
        var goods = spec.Catalogue.Goods;
        var rows = goods.Zip(spec.Catalogue.ToCore().Units, GoodRow);
        var price = Wording.Title(Wording.Of(spec.Direction).PriceOfGood);
        return new TextTable("Goods", ["Good", ">Units", $">{price}", "Attributes"], [.. rows]);
    }

    private static string[] GoodRow(V1.Good good, int units)
    {
        var price = good.HasCeilingPrice ? good.CeilingPrice : good.ReservePrice;
        return [good.Name, $"{units}", Money.Format(price), string.Join("; ", Attributes(good))];
    }

    private static IEnumerable<string> Attributes(V1.Good good)
    {
        if (good.HasEligibilityPoints)
            yield return $"eligibility points: {good.EligibilityPoints}";
        foreach (var (key, label) in good.Labels)
            yield return $"{key}: {label}";
        foreach (var (key, number) in good.Numbers)
            yield return $"{key}: {number}";
        if (good.Neighbours.Count > 0)
            yield return $"neighbours: {string.Join(", ", good.Neighbours)}";
    }

    private static TextTable Bidders(V1.AuctionSpec spec)
    {
        var rows = spec.Bidders.Select(bidder =>
            new[] { bidder.Name, bidder.Simulated is null ? "remote" : "simulated" }
        );
        return new TextTable("Bidders", [Wording.Title(Wording.Of(spec.Direction).Bidder), "Kind"], [.. rows]);
    }

    private static TextTable AllocationLimits(V1.AuctionSpec spec)
    {
        var everyone = $"every {Wording.Of(spec.Direction).Bidder}";
        var common = spec.Limits.Select(limit => LimitRow(everyone, limit));
        var own = spec.Bidders.SelectMany(bidder => bidder.Limits.Select(limit => LimitRow(bidder.Name, limit)));
        var shared = spec.SetAsides.Select(SetAsideRow);
        return new TextTable("Limits", ["Limit for", ">Most units", "Of"], [.. common, .. own, .. shared]);
    }

    private static string[] SetAsideRow(V1.SetAside setAside) =>
        LimitRow($"{string.Join(", ", setAside.Bidders)} together", setAside.ToLimit());

    private static string[] LimitRow(string bidder, V1.AllocationLimit limit) =>
        [bidder, $"{limit.MaxUnits}", string.Join(", ", limit.Goods.DefaultIfEmpty("all goods"))];
}

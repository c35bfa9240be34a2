using Ica.Files;

namespace Ica.Reports.Auctions;

/// <summary>An auction in tables for people to read.</summary>
internal static class AuctionTables
{
    private const int HashDigitsShown = 16;

    public static TextTable Outcome(V1.AuctionSpec spec, V1.Outcome outcome) =>
        Outcome(spec, outcome, BundleText.Format);

    public static TextTable Outcome(V1.AuctionSpec spec, V1.Outcome outcome, Func<Bundle, Catalogue, string> inWords)
    {
        var catalogue = spec.Catalogue.ToCore();
        var rows = outcome.Awards.Zip(spec.Bidders, RowOf);
        string[] headers =
            spec.Direction == V1.Direction.Buy
                ? ["Supplier", "Bundle", ">Cost", ">Payment"]
                : ["Bidder", "Bundle", ">Bid", ">Payment"];
        return new TextTable("Outcome", headers, [.. rows]);

        string[] RowOf(V1.Award award, V1.Bidder bidder)
        {
            var bundle = inWords(award.Bundle.ToCore(), catalogue);
            return [bidder.Name, bundle, Money.Format(award.Value), Money.Format(award.Payment)];
        }
    }

    /// <summary>Without an outcome, the units sold are left blank.</summary>
    public static TextTable Goods(V1.AuctionSpec spec, V1.Outcome? outcome)
    {
        var goods = spec.Catalogue.ToCore().Goods;
        var rows = goods.Select((good, index) => GoodRow(good, UnitsSold(outcome, index)));
        string[] headers =
            spec.Direction == V1.Direction.Buy
                ? ["Name", ">Units", ">Ceiling price", ">Bought"]
                : ["Name", ">Units", ">Reserve price", ">Sold"];
        return new TextTable("Goods", headers, [.. rows]);
    }

    public static TextTable Events(V1.AuctionExport export)
    {
        var spec = export.Events[0].Created.Spec;
        var rows = export.Events.Zip(export.Chain, (entry, link) => EventRow(entry, link, spec));
        return new TextTable("Events", [">Number", "Time", "What happened", "Hash"], [.. rows]);
    }

    private static int? UnitsSold(V1.Outcome? outcome, int good) =>
        outcome?.Awards.Sum(award => award.Bundle.ToCore()[good]);

    private static string[] GoodRow(Good good, int? unitsSold) =>
        [good.Name, $"{good.Units}", Money.Format(good.CeilingPrice ?? good.ReservePrice), $"{unitsSold}"];

    private static string[] EventRow(V1.Event entry, V1.ChainedEvent link, V1.AuctionSpec spec)
    {
        var shortHash = AuctionText.Hash(link)[..HashDigitsShown];
        return [$"{entry.Number}", AuctionText.Time(entry.Time), AuctionText.Describe(entry, spec), shortHash];
    }
}

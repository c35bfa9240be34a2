namespace Ica.Files;

/// <summary>Bids as a table: a bidder, some goods and an amount in each row.</summary>
internal static class BidTable
{
    /// <param name="supply">Without it, there is one unit of each good that a bid names.</param>
    public static V1.SolveRequest Read(TableFile table, V1.Catalogue? supply)
    {
        var given = supply?.ToCore();
        Footnotes.LeaveOut(table, nameMakesRow: false);
        var columns = new BidColumns(table, given);
        BidTotals.LeaveOut(table, columns, given);

        var lots = columns.Bundle is null
            ? GoodColumns.Read(table, columns.OfGoods)
            : new BundleColumn(table, columns.Bundle).Read(given);
        var catalogue = given ?? CatalogueNamedBy(lots);
        Require.AtMost(catalogue.Count, Limits.Goods, table.Source, "goods");

        var rows = BidRows.Read(table, columns, lots);
        table.WarnOfIgnoredColumns();

        NamedBid[] bids = [.. LongBids.Join(table, columns, rows).Select(row => table.At(row.Row, () => ToBid(row)))];
        return ProblemFile.Of(supply ?? catalogue.ToMessage(), bids, table.Source);

        NamedBid ToBid(BidRow row)
        {
            var supplyHint = given is null ? "; give --catalogue" : "";
            var bundle = BundleText.ToBundle(row.Lots, catalogue, supplyHint);
            var value = row.Value ?? throw new InputException(columns.Headings.Amount.Name, "is empty");
            Require.That(!bundle.IsEmpty, "bundle", "is empty");
            return new(row.Bidder, new Report(bundle, value), row.Group);
        }
    }

    private static Catalogue CatalogueNamedBy(NamedLot[][] lots)
    {
        var names = lots.SelectMany(row => row).Select(lot => lot.Name);
        return new(names.Distinct(StringComparer.OrdinalIgnoreCase).Select(name => new Good(name)));
    }
}

namespace Ica.Files;

/// <summary>XOR bids as a table with the columns bidder, bundle and value.</summary>
internal static class BidTable
{
    public static string[] Columns { get; } = ["bidder", "bundle", "value"];

    /// <param name="supply">Without it, there is one unit of each good that a bid names.</param>
    public static V1.SolveRequest Read(TableFile table, V1.Catalogue? supply)
    {
        var bidderColumn = table.Column("bidder");
        var bundleColumn = table.Column("bundle");
        var values = table.Numbers(table.Column("value"));

        var given = supply?.ToCore();
        var lots = ReadLots(table, bundleColumn, given);
        var catalogue = given ?? CatalogueNamedBy(lots);
        Require.AtMost(catalogue.Count, Limits.Goods, table.Source, "goods");

        var bids = table.Each(ReadBid);
        return ProblemFile.Of(supply ?? catalogue.ToMessage(), bids, table.Source);

        NamedBid ReadBid(Row row, int index)
        {
            var supplyHint = given is null ? "; give --catalogue" : "";
            var bundle = BundleText.ToBundle(lots[index], catalogue, supplyHint);
            var value = values[index] ?? throw new InputException("value", "is empty");
            Require.That(!bundle.IsEmpty, "bundle", "is empty");

            var bidder = Require.Name(row[bidderColumn].Text, "bidder");
            return new(bidder, new Report(bundle, value));
        }
    }

    /// <summary>The lots in each row.</summary>
    private static NamedLot[][] ReadLots(TableFile table, int? column, Catalogue? catalogue)
    {
        string[] texts = [.. table.Rows.Select(row => row[column].Text)];
        var reader = catalogue is null ? LotReader.ForNamesIn(texts) : LotReader.For(catalogue);
        return table.Each((_, index) => reader.Read(texts[index]).Select(RequireValidName).ToArray());
    }

    private static NamedLot RequireValidName(NamedLot lot)
    {
        Require.Name(lot.Name, "bundle");
        return lot;
    }

    private static Catalogue CatalogueNamedBy(NamedLot[][] lots)
    {
        var names = lots.SelectMany(row => row).Select(lot => lot.Name);
        return new(names.Distinct(StringComparer.OrdinalIgnoreCase).Select(name => new Good(name)));
    }
}

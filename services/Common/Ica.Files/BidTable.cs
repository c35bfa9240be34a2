namespace Ica.Files;

/// <summary>XOR bids as a table with the columns bidder, bundle and value.</summary>
internal static class BidTable
{
    public static string[] Columns { get; } = ["bidder", "bundle", "value"];

    public static V1.SolveRequest Read(TableFile table, V1.Catalogue? supply)
    {
        var (bidder, bundle, values) = (
            table.Column("bidder"),
            table.Column("bundle"),
            table.Numbers(table.Column("value"))
        );
        var given = supply?.ToCore();
        var (isName, unknown) = given is null
            ? (
                BundleText.NamesIn([.. table.Rows.Select(row => row[bundle].Text)]),
                "could be one good or several; end it with a comma, put commas between the goods, or give --catalogue"
            )
            : (name => given.Find(name) is not null, "is not in the catalogue");
        var lots = table.Each(
            (row, _) =>
                BundleText
                    .Lots(row[bundle].Text, isName, unknown)
                    .Select(lot => (Require.Name(lot.Name, "bundle"), lot.Count))
                    .ToArray()
        );
        var catalogue = given
            ?? new(
                lots.SelectMany(row => row)
                    .Select(lot => lot.Item1)
                    .Distinct(StringComparer.OrdinalIgnoreCase)
                    .Select(name => new Good(name))
            );
        Require.AtMost(catalogue.Count, Limits.Goods, table.Source, "goods");

        var bids = table.Each(
            (row, k) =>
            {
                var bid = new Report(
                    BundleText.ToBundle(lots[k], catalogue, given is null ? "; give --catalogue" : ""),
                    values[k] ?? throw new InputException("value", "is empty")
                );
                Require.That(!bid.Bundle.IsEmpty, "bundle", "is empty");
                return new NamedBid(Require.Name(row[bidder].Text, "bidder"), bid);
            }
        );
        return ProblemFile.Of(supply ?? catalogue.ToMessage(), bids, table.Source);
    }
}

namespace Ica.Files;

/// <summary>A catalogue as a table. Columns that it does not know become numbers if they hold only numbers, and labels otherwise.</summary>
internal static class CatalogueFile
{
    private const string Names = "name|good";

    public static V1.Catalogue Read(string path, Dialect dialect)
    {
        var table = TableFile.Read(path, dialect, Names);
        var (name, units, reserve, neighbours) = (
            table.Column(Names),
            table.Column("units|supply|quantity|count"),
            table.Column("reserveprice|reserve"),
            table.Column("neighbours|neighbors")
        );
        var (counts, reserves, known) = (
            table.Numbers(units),
            table.Numbers(reserve),
            new HashSet<string>(StringComparer.OrdinalIgnoreCase)
        );
        var goods = table.Each(
            (row, k) =>
            {
                Require.That(
                    known.Add(Require.Name(row[name].Text, "name")),
                    "name",
                    $"{Require.Quote(row[name].Text)} is used twice"
                );
                Require.That(
                    row[name].Text.ToLowerInvariant() is not ("total" or "sum" or "grand total"),
                    "name",
                    $"{Require.Quote(row[name].Text)} looks like a row of totals; remove it"
                );
                Require.That(double.IsInteger(counts[k] ?? 1), "units", "must be a whole number");
                return new V1.Good
                {
                    Name = row[name].Text,
                    Units = (int)Require.InRange(counts[k] ?? 1, 1, Limits.UnitsPerGood, "units"),
                    ReservePrice = reserves[k] ?? 0,
                };
            }
        );
        foreach (
            var (good, adjacent) in goods.Zip(
                table.Each(
                    (row, _) =>
                        BundleText
                            .Lots(row[neighbours].Text, known.Contains, "is a neighbour that is not in the catalogue")
                            .ToArray()
                )
            )
        )
            good.Neighbours.AddRange(adjacent.Select(lot => lot.Name));

        foreach (
            var (c, header) in table
                .Headers.Index()
                .Where(entry =>
                    entry.Item is not "" && !new[] { name, units, reserve, neighbours }.Contains(entry.Index)
                )
        )
        {
            var key = header.ToLowerInvariant();
            Require.That(
                !key.StartsWith("reserve", StringComparison.Ordinal)
                    && !key.StartsWith("unit", StringComparison.Ordinal),
                path,
                $"the column {Require.Quote(header)} must be called units or reserve_price"
            );
            var numbers = table.Rows.All(row =>
                row[c]
                    .Text.All(symbol =>
                        char.IsAsciiDigit(symbol) || ".,'’ -".Contains(symbol, StringComparison.Ordinal)
                    )
            )
                ? table.Numbers(c, signed: true)
                : null;
            foreach (var (k, row) in table.Rows.Index().Where(entry => !entry.Item[c].IsEmpty))
            {
                if (numbers is null)
                    goods[k].Labels[key] = row[c].Text;
                else
                    goods[k].Numbers[key] = numbers[k]!.Value;
            }
        }

        Require.That(goods.Length > 0, path, "holds no goods");
        return new() { Goods = { goods } };
    }
}

using System.Buffers;

namespace Ica.Files;

/// <summary>
/// A catalogue as a table. Columns that it does not know become numbers if they hold only numbers, else labels.
/// </summary>
internal static class CatalogueFile
{
    private const string NameSpellings = "name|good";

    private static readonly SearchValues<char> SymbolsInNumbers = SearchValues.Create("0123456789.,'’ -");

    public static V1.Catalogue Read(string path, Dialect dialect)
    {
        var table = TableFile.Read(path, dialect, NameSpellings);
        var columns = new KnownColumns(
            Name: table.Column(NameSpellings),
            Units: table.Column("units|supply|quantity|count"),
            Reserve: table.Column("reserveprice|reserve"),
            Neighbours: table.Column("neighbours|neighbors")
        );

        var goods = ReadGoods(table, columns);
        AddNeighbours(goods, table, columns.Neighbours);
        foreach (var (column, header) in table.Headers.Index())
        {
            if (header is not "" && !columns.Contains(column))
                AddAttribute(goods, table, column);
        }

        Require.That(goods.Length > 0, path, "holds no goods");
        return new() { Goods = { goods } };
    }

    private static V1.Good[] ReadGoods(TableFile table, KnownColumns columns)
    {
        var units = table.Numbers(columns.Units);
        var reserves = table.Numbers(columns.Reserve);
        var usedNames = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
        return table.Each(ReadGood);

        V1.Good ReadGood(Row row, int index) =>
            new()
            {
                Name = ClaimName(row[columns.Name].Text, usedNames),
                Units = WholeUnits(units[index] ?? 1),
                ReservePrice = reserves[index] ?? 0,
            };
    }

    private static string ClaimName(string name, HashSet<string> usedNames)
    {
        Require.Name(name, "name");

        var isNew = usedNames.Add(name);
        Require.That(isNew, "name", $"{Require.Quote(name)} is used twice");

        var isTotal = name.ToLowerInvariant() is "total" or "sum" or "grand total";
        Require.That(!isTotal, "name", $"{Require.Quote(name)} looks like a row of totals; remove it");
        return name;
    }

    private static int WholeUnits(double units)
    {
        Require.That(double.IsInteger(units), "units", "must be a whole number");
        return (int)Require.InRange(units, 1, Limits.UnitsPerGood, "units");
    }

    private static void AddNeighbours(V1.Good[] goods, TableFile table, int? column)
    {
        var names = goods.Select(good => good.Name).ToHashSet(StringComparer.OrdinalIgnoreCase);
        var reader = new LotReader(names.Contains, "is a neighbour that is not in the catalogue");
        table.ForEach(AddToGood);

        void AddToGood(Row row, int index)
        {
            var neighbours = reader.Read(row[column].Text);
            goods[index].Neighbours.AddRange(neighbours.Select(lot => lot.Name));
        }
    }

    private static void AddAttribute(V1.Good[] goods, TableFile table, int column)
    {
        var header = table.Headers[column];
        var key = header.ToLowerInvariant();
        Require.That(
            !ResemblesUnitsOrReserve(key),
            table.Source,
            $"the column {Require.Quote(header)} must be called units or reserve_price"
        );

        var holdsOnlyNumbers = table.Rows.All(row => !row[column].Text.AsSpan().ContainsAnyExcept(SymbolsInNumbers));
        var numbers = holdsOnlyNumbers ? table.Numbers(column, signed: true) : null;
        foreach (var (index, row) in table.Rows.Index())
        {
            if (row[column].IsEmpty)
                continue;

            if (numbers is null)
                goods[index].Labels[key] = row[column].Text;
            else
                goods[index].Numbers[key] = numbers[index]!.Value;
        }
    }

    /// <summary>Such a column would pass for an attribute, and leave the supply or the reserve unset.</summary>
    private static bool ResemblesUnitsOrReserve(string key) =>
        key.StartsWith("reserve", StringComparison.Ordinal) || key.StartsWith("unit", StringComparison.Ordinal);

    private sealed record KnownColumns(int? Name, int? Units, int? Reserve, int? Neighbours)
    {
        public bool Contains(int column) =>
            column == Name || column == Units || column == Reserve || column == Neighbours;
    }
}

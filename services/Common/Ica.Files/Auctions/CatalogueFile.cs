using System.Buffers;

namespace Ica.Files;

/// <summary>
/// A catalogue as a table. Columns that it does not know become numbers if they hold only numbers, else labels.
/// </summary>
internal static class CatalogueFile
{
    private static readonly SearchValues<char> SymbolsInNumbers = SearchValues.Create("0123456789.,'’ -");

    public static V1.Catalogue Read(string path, Dialect dialect, bool withEligibilityPoints = false) =>
        Read(TextFile.ReadBytes(path), path, dialect, withEligibilityPoints);

    /// <summary>The goods of an auction whose direction and activity rule say how the table is read.</summary>
    public static V1.Catalogue ReadFor(V1.AuctionSpec spec, byte[] bytes, string source, Dialect dialect)
    {
        var hasPoints = spec.ActivityRule == V1.ActivityRule.EligibilityPoints;
        return Read(bytes, source, dialect with { Direction = spec.Direction }, hasPoints);
    }

    private static V1.Catalogue Read(byte[] bytes, string source, Dialect dialect, bool withEligibilityPoints)
    {
        var price = dialect.Direction == V1.Direction.Buy ? Lookalikes.OfCeiling : Lookalikes.OfReserve;
        Heading[] points = withEligibilityPoints ? [PointsColumn.Heading] : [];
        var layout = new TableLayout(
            Required: [Vocabulary.GoodName],
            Optional: [Vocabulary.Units, price.Heading, Vocabulary.Neighbours, .. points]
        );
        var table = TableFile.Read(bytes, source, dialect, layout);
        Footnotes.LeaveOut(table, nameMakesRow: true);
        var nameColumn = table.Claim(Vocabulary.GoodName) ?? throw table.Missing(Vocabulary.GoodName);
        CatalogueTotals.LeaveOut(table, nameColumn);

        var columns = new KnownColumns(
            Name: nameColumn,
            Units: ClaimNumbers(table, Vocabulary.Units),
            Price: ClaimNumbers(table, price.Heading),
            Neighbours: table.Claim(Vocabulary.Neighbours)
        );
        var pointsColumn = withEligibilityPoints ? PointsColumn.Claim(table) : null;
        if (columns.Units is null)
            Lookalikes.OfUnits.Check(table, dialect.Columns);
        if (columns.Price is null)
            price.Check(table, dialect.Columns);

        var goods = ReadGoods(table, columns);
        AddNeighbours(goods, table, columns.Neighbours);
        PointsColumn.AddTo(goods, table, pointsColumn);
        AddAttributes(goods, table);
        table.WarnOfIgnoredColumns();

        Require.That(goods.Length > 0, source, "holds no goods");
        return new() { Goods = { goods } };
    }

    /// <summary>Under a synonym, a column of words is a label: "available" may say yes or no.</summary>
    private static int? ClaimNumbers(TableFile table, Heading heading)
    {
        var isPlain = table.Header.HasPlainly(heading);
        var found = table.Claim(heading, accepts: column => isPlain || table.HoldsDigits(column));
        if (found is { } synonym && !isPlain)
            table.Note($"the column {table.Header.List([synonym])} is read as the {heading.Name}");
        return found;
    }

    private static V1.Good[] ReadGoods(TableFile table, KnownColumns columns)
    {
        var units = table.Numbers(columns.Units);
        var prices = table.Numbers(columns.Price);
        var usedNames = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
        return table.Each(ReadGood);

        V1.Good ReadGood(Row row, int index)
        {
            var good = new V1.Good
            {
                Name = ClaimName(row[columns.Name].Text, usedNames),
                Units = WholeUnits(units[index] ?? 1),
            };
            if (table.Direction != V1.Direction.Buy)
                good.ReservePrice = prices[index] ?? 0;
            else if (prices[index] is { } ceiling)
                good.CeilingPrice = ceiling;
            return good;
        }
    }

    private static string ClaimName(string name, HashSet<string> usedNames)
    {
        Require.Name(name, "name");

        var isNew = usedNames.Add(name);
        Require.That(isNew, "name", $"{Require.Quote(name)} is used twice");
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
        var reader = new LotReader(names, names.Contains, "is a neighbour that is not in the catalogue");
        table.ForEach(AddToGood);

        void AddToGood(Row row, int index)
        {
            var neighbours = reader.Read(row[column].Text);
            goods[index].Neighbours.AddRange(neighbours.Select(lot => lot.Name));
        }
    }

    private static void AddAttributes(V1.Good[] goods, TableFile table)
    {
        int[] columns = [.. table.Unclaimed.Where(column => table.Headers[column] is not "")];
        foreach (var column in columns)
            AddAttribute(goods, table, column);

        table.Claim(columns);
        if (columns.Length > 0)
            table.Note(
                $"these columns only describe the goods, and set no supply or price: {table.Header.List(columns)}"
            );
    }

    private static void AddAttribute(V1.Good[] goods, TableFile table, int column)
    {
        var key = table.Headers[column].ToLowerInvariant();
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

    private sealed record KnownColumns(int? Name, int? Units, int? Price, int? Neighbours);
}

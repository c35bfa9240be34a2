namespace Ica.Files;

/// <summary>A bid table with a column for each good, which holds ticks or counts.</summary>
internal static class GoodColumns
{
    private static readonly Heading[] NoGoods =
    [
        Vocabulary.Bookkeeping,
        Vocabulary.Bidder,
        Vocabulary.Bundle,
        Vocabulary.Value,
        Vocabulary.UnitPrice,
        Vocabulary.Quantity,
        Vocabulary.BidId,
        Vocabulary.Group,
        Vocabulary.PossibleGroup,
        Vocabulary.Language,
        Vocabulary.Exclusive,
    ];

    public static int[] Claim(TableFile table, Catalogue? catalogue)
    {
        var columns = Find(table, catalogue);
        if (!AreEnough(table, columns, catalogue))
            throw table.Missing(Vocabulary.Bundle);

        int[] unknown = [.. columns.Where(column => catalogue is not null && !IsListed(table, column, catalogue))];
        Require.That(
            unknown is [],
            table.Source,
            $"has columns for goods that are not in the catalogue: {table.Header.List(unknown)}; "
                + $"correct them, or give {ColumnChoices.Flag} ignore=TITLE"
        );

        table.Claim(columns);
        table.Note($"each of these columns is read as a good: {table.Header.List(columns)}");
        return columns;
    }

    /// <summary>Whether a column such as "Lots" only counts or names what the goods' columns hold.</summary>
    public static bool Surround(TableFile table, int column, Catalogue? catalogue)
    {
        var goods = Find(table, catalogue);
        if (catalogue is not null)
            return goods.Any(good => IsListed(table, good, catalogue));

        var rows = table.Rows.Where(row => !row.Cells.Any(cell => Sums.HasLabel(cell.Text)));
        return AreEnough(table, goods, catalogue) && rows.All(CountsTicks);

        bool CountsTicks(Row row) => Ticks.CountIn(row[column]) == goods.Sum(good => (long?)Ticks.CountIn(row[good]));
    }

    /// <summary>The lots in each row.</summary>
    public static NamedLot[][] Read(TableFile table, int[] columns)
    {
        return table.Each((row, _) => columns.Select(column => LotIn(row, column)).Where(IsHeld).ToArray());

        static bool IsHeld(NamedLot lot) => lot.Count > 0;

        NamedLot LotIn(Row row, int column)
        {
            var good = table.Headers[column];
            if (Ticks.CountIn(row[column]) is { } count)
                return new(good, count);

            var remedy = $"if the column is no good, give {ColumnChoices.Flag} ignore=TITLE";
            throw new InputException(good, $"{Require.Quote(row[column].Text)} is not a tick or a count; {remedy}");
        }
    }

    private static int[] Find(TableFile table, Catalogue? catalogue) =>
        [.. table.Unclaimed.Where(column => IsListed(table, column, catalogue) || LooksLikeGood(table, column))];

    /// <summary>One column of numbers is more likely a list of numbered lots under an unknown name.</summary>
    private static bool AreEnough(TableFile table, int[] columns, Catalogue? catalogue) =>
        catalogue is null ? columns.Length > 1 : columns.Any(column => IsListed(table, column, catalogue));

    private static bool IsListed(TableFile table, int column, Catalogue? catalogue) =>
        catalogue?.Find(table.Headers[column]) is not null;

    private static bool LooksLikeGood(TableFile table, int column)
    {
        // A remark may be all that tells goods apart, as in "Lot (north)".
        var title = Title.Of(table.Headers[column]);
        var isOther = NoGoods.Any(heading => heading.Match(title with { Stem = title.Essence }) is not null);
        if (title.Whole is "" || isOther)
            return false;

        // An unknown sign, such as a star, must be refused rather than ignored.
        return table.Filled(column).Any(cell => cell.Text.Length == 1 || Ticks.CountIn(cell) is not null);
    }
}

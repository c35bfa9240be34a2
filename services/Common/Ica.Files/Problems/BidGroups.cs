namespace Ica.Files;

/// <summary>Reads which of a bidder's rows exclude each other: from XOR groups, or from the words OR and XOR.</summary>
internal sealed class BidGroups
{
    private readonly TableFile table;
    private readonly int bidderColumn;
    private readonly int? languageColumn;
    private readonly int? exclusiveColumn;
    private readonly int? groupColumn;

    public BidGroups(TableFile table, int bidderColumn)
    {
        this.table = table;
        this.bidderColumn = bidderColumn;
        languageColumn = table.Claim(Vocabulary.Language, accepts: column => table.Filled(column).Any(NamesLanguage));
        languageColumn ??= ClaimUntitledLanguage();
        exclusiveColumn = table.Claim(Vocabulary.Exclusive, accepts: HoldsYesOrNo);
        groupColumn = table.Claim(Vocabulary.Group);
    }

    /// <summary>The group of each row. It is empty for an ordinary XOR bid.</summary>
    public string[] Read()
    {
        WarnOfPossibleGroups();
        if (groupColumn is not null && table.Rows.Any(row => row[groupColumn].IsEmpty && StatesOr(row) is null))
            table.Warn("a bid without an XOR group can win together with any other bid of its bidder");
        if (groupColumn is not null && table.Rows.Any(row => !row[groupColumn].IsEmpty && StatesOr(row) is true))
            table.Warn("bids of the same XOR group exclude each other, even where they are marked OR");

        return table.Each((row, _) => GroupOf(row));
    }

    private static bool IsOr(Cell cell) => Title.Of(cell.Text).Whole is "or" or "orbid";

    private static bool IsXor(Cell cell) => Title.Of(cell.Text).Whole is "xor" or "xorbid";

    private static bool NamesLanguage(Cell cell) => IsOr(cell) || IsXor(cell);

    private bool HoldsYesOrNo(int column) =>
        table.Filled(column).Any() && table.Filled(column).All(cell => Ticks.CountIn(cell) is 0 or 1);

    /// <summary>OR alone may be Oregon, but XOR shows what a column is, whatever it is called.</summary>
    private int? ClaimUntitledLanguage()
    {
        var allLanguages = table.Unclaimed.Where(column => table.Filled(column).All(NamesLanguage));
        if (allLanguages.Where(column => table.Filled(column).Any(IsXor)).ToArray() is not [var found])
            return null;

        table.Claim([found]);
        return found;
    }

    private string GroupOf(Row row)
    {
        // Groups are in capitals, so none is mistaken for the group of a row that stands alone.
        if (!row[groupColumn].IsEmpty)
            return row[groupColumn].Text.ToUpperInvariant();

        var standsAlone = StatesOr(row) ?? groupColumn is not null;
        return standsAlone ? $"row {row.Number}" : "";
    }

    /// <summary>Null if the row says neither OR nor XOR.</summary>
    private bool? StatesOr(Row row)
    {
        var language = row[languageColumn];
        if (language.IsEmpty)
            return exclusiveColumn is null ? null : Ticks.CountIn(row[exclusiveColumn]) == 0;
        if (!NamesLanguage(language))
            throw new InputException("type", $"{Require.Quote(language.Text)} must be OR or XOR");

        return IsOr(language);
    }

    private void WarnOfPossibleGroups()
    {
        var possible = table.Header.BestFor(Vocabulary.PossibleGroup, table.Unclaimed);
        if (groupColumn is not null || possible is not [var column, ..])
            return;

        var bidders = table.Rows.GroupBy(row => row[bidderColumn].Text, StringComparer.OrdinalIgnoreCase);
        if (bidders.Any(rows => rows.DistinctBy(row => row[column].Text).Count() > 1))
        {
            var remedy = $"call it xor_group, or give {ColumnChoices.Flag} group=TITLE";
            table.Warn($"if a bidder may win one bid of each group in {table.Header.List([column])}, {remedy}");
        }
    }
}

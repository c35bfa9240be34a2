namespace Ica.Files;

/// <summary>The columns by which a kind of table is recognised.</summary>
internal sealed record TableLayout(Heading[] Required, Heading[] Optional)
{
    /// <summary>For a required column, another that does as well.</summary>
    public Dictionary<Heading, Heading> StandIns { get; } = [];

    public IEnumerable<Heading> All => Required.Concat(Optional).Concat(StandIns.Values);

    public IEnumerable<Heading> MissingFrom(Header header) =>
        Required.Where(heading => !header.Has(heading) && !header.Has(StandIns.GetValueOrDefault(heading, heading)));
}

/// <summary>A <see cref="RowSource"/> with the row that may be its header.</summary>
internal sealed record FoundTable(string Name, Header Header, IEnumerable<Row> Rows);

/// <summary>Finds a table's header among title lines, possible separators and sheets.</summary>
internal sealed class HeaderSearch(TableLayout layout, string source, Dialect dialect)
{
    private const int RowsSearched = 30;

    /// <param name="splits">The text, split at each possible separator.</param>
    public FoundTable InText(IEnumerable<RowSource> splits)
    {
        FoundTable[] possible = [.. splits.SelectMany(PossibleTables)];
        return Likeliest(possible.Where(IsComplete)) ?? throw MissingColumns(possible);
    }

    public FoundTable InWorkbook(IEnumerable<RowSource> sheets)
    {
        FoundTable[] possible = [.. sheets.SelectMany(PossibleTables)];
        var bySheet = possible.Where(IsComplete).GroupBy(table => table.Name);
        FoundTable[] tables = [.. bySheet.Select(sheet => Likeliest(sheet)!)];
        if (tables.Length == 0)
            throw MissingColumns(possible);

        var plainest = tables.GroupBy(PlainColumns).MaxBy(equals => equals.Key)!.ToArray();
        var names = Listing.Of(tables.Select(table => table.Name));
        var isClear = tables.Length == 1 || (plainest is [var only] && layout.Required.All(only.Header.HasPlainly));
        Require.That(isClear, source, $"has such a table on several sheets ({names}); keep one");

        if (tables.Length > 1)
            dialect.Warn($"{source}: of the sheets {names}, only {plainest[0].Name} is read");
        return plainest[0];
    }

    private IEnumerable<FoundTable> PossibleTables(RowSource rows)
    {
        var mayBeHeader = true;
        foreach (var row in rows.Rows.Take(RowsSearched).TakeWhile(_ => mayBeHeader))
        {
            var table = new FoundTable(rows.Name, new Header(row, dialect.Columns), rows.Rows);
            yield return table;

            // A title line may pass for a header of one column, but not for one of several.
            mayBeHeader = !IsComplete(table) || PlainColumns(table) < 2;
        }
    }

    private bool IsComplete(FoundTable table) => !layout.MissingFrom(table.Header).Any();

    private int KnownColumns(FoundTable table) =>
        table.Header.Columns.Count(column => layout.All.Any(heading => table.Header.Is(heading, column)));

    /// <summary>The first optional column counts too: it is the one that most such tables have.</summary>
    private int PlainColumns(FoundTable table) =>
        layout.Required.Concat(layout.Optional.Take(1)).Count(table.Header.HasPlainly);

    private FoundTable? Likeliest(IEnumerable<FoundTable> tables) =>
        tables.MaxBy(table => (KnownColumns(table), PlainColumns(table), table.Header.NamedWidth));

    private InputException MissingColumns(FoundTable[] possible)
    {
        if (Likeliest(possible)?.Header is not { } header)
            return new(source, "is empty, so it has no header row");

        Heading[] missing = [.. layout.MissingFrom(header)];
        var names = string.Join(" and ", missing.Select(heading => heading.Name));
        var present = header.List(Enumerable.Range(0, header.NamedWidth));
        var finding = $"has no header row with a column for the {names} (row {header.RowNumber} has {present})";

        int[] remarked = [.. header.Columns.Where(column => header.IsButForRemark(missing[0], column))];
        var doubt = remarked is [] ? "" : $"; the remark in {header.List(remarked)} may change what its numbers mean";
        return new(source, $"{finding}{doubt}; {ColumnChoices.Remedy(missing[0])}");
    }
}

namespace Ica.Files;

/// <summary>The rows under a header in a CSV, TSV or xlsx file, however people saved it.</summary>
internal sealed class TableFile
{
    private const int RowsSearchedForHeader = 30;
    private const int MostRows = 2 * Limits.Bids;

    private readonly Header header;
    private readonly Dialect dialect;

    private TableFile(string source, Candidate table, Dialect dialect)
    {
        Source = source;
        header = table.Header;
        this.dialect = dialect;

        var body = table.Rows.Where(row => row.Number > header.RowNumber && !IsFiller(row));
        Rows = [.. body.Take(MostRows + 1)];
        Require.That(Rows.Length <= MostRows, source, $"has more than {MostRows} rows");
    }

    public string Source { get; }

    public string[] Headers => header.Names;

    public Row[] Rows { get; }

    /// <param name="required">The columns that mark the header row. A column's other spellings follow a '|'.</param>
    public static TableFile Read(string path, Dialect dialect, params string[] required) =>
        Read(TextFile.ReadBytes(path), path, dialect, required);

    public static TableFile Read(byte[] bytes, string source, Dialect dialect, params string[] required)
    {
        Require.That(
            !Workbook.IsOldOrProtected(bytes),
            source,
            "is an old or a password-protected Excel file; save it as xlsx or CSV"
        );

        return Workbook.IsXlsx(bytes)
            ? ReadWorkbook(bytes, source, dialect, required)
            : ReadText(bytes, source, dialect, required);
    }

    /// <summary>One spelling for text that looks the same: composed accents, single spaces, nothing hidden.</summary>
    public static string Tidy(string text)
    {
        var visible = string.Concat(text.Where(symbol => !IsInvisible(symbol)));
        return string.Join(' ', TextFile.Words(visible)).Normalize();
    }

    /// <summary>The position of a column, by any of its spellings.</summary>
    public int? Column(string names)
    {
        var positions = header.PositionsOf(names);
        Require.That(positions.Length <= 1, Source, $"has more than one {Header.MainSpelling(names)} column");
        return positions.Length == 0 ? null : positions[0];
    }

    /// <summary>A column's numbers, null where a cell is empty. The whole column decides its decimal mark.</summary>
    public double?[] Numbers(int? column, bool signed = false)
    {
        Cell[] cells = [.. Rows.Select(row => row[column])];
        return Amounts.Read(cells, dialect.Mark, signed, Refusal);

        InputException Refusal(int index, string reason) => Error(Rows[index], $"{Headers[column!.Value]} {reason}");
    }

    /// <summary>Visits each row with its index, and names the row in any error.</summary>
    public void ForEach(Action<Row, int> visit)
    {
        foreach (var (index, row) in Rows.Index())
        {
            try
            {
                visit(row, index);
            }
            catch (InputException e)
            {
                throw Error(row, e.Message);
            }
        }
    }

    /// <summary>Reads each row with its index, and names the row in any error.</summary>
    public T[] Each<T>(Func<Row, int, T> read)
    {
        var results = new T[Rows.Length];
        ForEach((row, index) => results[index] = read(row, index));
        return results;
    }

    private static TableFile ReadWorkbook(byte[] bytes, string source, Dialect dialect, string[] required)
    {
        var sheets = FindTables(Workbook.VisibleSheets(bytes, source), required, source);
        var names = string.Join(", ", sheets.Select(sheet => sheet.Name));
        Require.That(sheets.Length == 1, source, $"has such a table on several sheets ({names}); keep one");

        var table = new TableFile(source, sheets[0], dialect);
        table.RequireRowsFitHeader(isCommaSeparated: false);
        return table;
    }

    private static TableFile ReadText(byte[] bytes, string source, Dialect dialect, string[] required)
    {
        var text = TextFile.Decode(bytes, source, dialect.Encoding);
        var widest = FindTables(SeparatedText.Splits(text, source), required, source)[0];

        var table = new TableFile(source, widest, dialect);
        table.RequireRowsFitHeader(isCommaSeparated: widest.Name == SeparatedText.Comma);
        return table;
    }

    /// <summary>The row sources that have the required columns, the widest first. There is at least one.</summary>
    private static Candidate[] FindTables(IEnumerable<RowSource> rowSources, string[] required, string source)
    {
        var found = new List<Candidate>();
        foreach (var (name, rows) in rowSources)
        {
            var possibleHeaders = rows.Take(RowsSearchedForHeader).Select(row => new Header(row));
            var header = possibleHeaders.FirstOrDefault(possible => required.All(possible.Has));
            if (header is not null)
                found.Add(new(name, header, rows));
        }

        var columns = string.Join(", ", required.Select(Header.MainSpelling));
        Require.That(found.Count > 0, source, $"has no header row with the columns {columns}");
        return [.. found.OrderByDescending(table => table.Header.Width)];
    }

    /// <summary>Zero-width spaces, direction marks, byte-order marks and soft hyphens.</summary>
    private static bool IsInvisible(char symbol) =>
        symbol is '\u200B' or '\u200E' or '\u200F' or '\uFEFF' or '\uFFFE' or '\u00AD';

    /// <summary>An empty row, a comment, or the header again.</summary>
    private bool IsFiller(Row row)
    {
        if (row.Cells.All(cell => cell.IsEmpty))
            return true;

        var startsLikeComment = header.Width > 1 && row.Cells[0].Text.StartsWith('#');
        var isComment = startsLikeComment && row.Cells.Skip(1).All(cell => cell.IsEmpty);
        return isComment || header.IsRepeatedBy(row);
    }

    private void RequireRowsFitHeader(bool isCommaSeparated)
    {
        var hint = isCommaSeparated ? "; put quotes around a bundle or an amount that holds a comma" : "";
        foreach (var row in Rows)
        {
            var hasStrayCell = row.Cells.Skip(header.NamedWidth).Any(cell => !cell.IsEmpty);
            if (hasStrayCell || (isCommaSeparated && HasSplitAmount(row)))
                throw Error(row, $"has more cells than the header{hint}");
        }
    }

    /// <summary>Without quotes, 1,500 falls into two cells, and the first would pass for the whole amount.</summary>
    private bool HasSplitAmount(Row row)
    {
        if (row.Cells.Length <= header.Width)
            return false;

        var neighbours = row.Cells.Zip(row.Cells.Skip(1));
        return neighbours.Any(pair => EndsWithDigit(pair.First) && StartsWithDigit(pair.Second));

        static bool EndsWithDigit(Cell cell) => !cell.IsEmpty && char.IsAsciiDigit(cell.Text[^1]);

        static bool StartsWithDigit(Cell cell) => !cell.IsEmpty && char.IsAsciiDigit(cell.Text[0]);
    }

    private InputException Error(Row row, string reason) => new($"{Source}, row {row.Number}", reason);

    /// <summary>A <see cref="RowSource"/> in which the header was found.</summary>
    private sealed record Candidate(string Name, Header Header, IEnumerable<Row> Rows);
}

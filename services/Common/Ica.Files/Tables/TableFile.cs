namespace Ica.Files;

/// <summary>The rows under a header in a CSV, TSV or xlsx file, however people saved it.</summary>
internal sealed class TableFile
{
    private const int MostRows = 2 * Limits.Bids;

    private readonly Dialect dialect;
    private readonly TableLayout layout;
    private readonly HashSet<int> claimed = [];

    private TableFile(string source, FoundTable table, Dialect dialect, TableLayout layout)
    {
        Source = source;
        Header = table.Header;
        this.layout = layout;
        this.dialect = dialect;

        var body = table.Rows.Where(row => row.Number > Header.RowNumber && !IsFiller(row));
        Rows = [.. body.Take(MostRows + 1)];
        Require.That(Rows.Length <= MostRows, source, $"has more than {MostRows} rows");
    }

    public string Source { get; }

    public Header Header { get; }

    public V1.Direction Direction => dialect.Direction;

    public string[] Headers => Header.Names;

    public Row[] Rows { get; private set; }

    /// <summary>The columns that no reader has asked for.</summary>
    public IEnumerable<int> Unclaimed => Header.Columns.Where(column => !claimed.Contains(column));

    public Dialect Dialect => dialect;

    /// <param name="required">The columns that mark the header row. A column's other spellings follow a '|'.</param>
    public static TableFile Read(string path, Dialect dialect, params string[] required)
    {
        var layout = new TableLayout([.. required.Select(Heading.Spelt)], Optional: []);
        return Read(TextFile.ReadBytes(path), path, dialect, layout);
    }

    public static TableFile Read(byte[] bytes, string source, Dialect dialect, TableLayout layout)
    {
        Require.That(
            !Workbook.IsOldOrProtected(bytes),
            source,
            "is an old or a password-protected Excel file; save it as xlsx or CSV"
        );

        return Workbook.IsXlsx(bytes)
            ? ReadWorkbook(bytes, source, dialect, layout)
            : ReadText(bytes, source, dialect, layout);
    }

    /// <summary>One spelling for text that looks the same: composed accents, single spaces, nothing hidden.</summary>
    public static string Tidy(string text)
    {
        var visible = string.Concat(text.Where(symbol => !IsInvisible(symbol)));
        return string.Join(' ', TextFile.Words(visible)).Normalize();
    }

    /// <summary>The position of a column, by any of its spellings.</summary>
    public int? Column(string spellings)
    {
        var heading = Heading.Spelt(spellings);
        return ClaimOnly(heading, Header.BestFor(heading, Header.Columns));
    }

    /// <summary>The position of a column that has no other meaning yet.</summary>
    /// <param name="accepts">Whether a column's cells fit. It is not asked about a column that the user chose.</param>
    /// <param name="prefers">Decides between columns whose names fit equally well.</param>
    public int? Claim(Heading heading, Func<int, bool>? accepts = null, Func<int, bool>? prefers = null)
    {
        if (IsChosen(heading))
            return ClaimOnly(heading, Header.BestFor(heading, Header.Columns)) ?? throw Missing(heading);

        var named = Unclaimed.Where(column => Header.Is(heading, column) && !IsChosen(column));
        var best = Header.BestFor(heading, named.Where(accepts ?? (_ => true)));
        int[] preferred = [.. best.Where(prefers ?? (_ => true))];
        return ClaimOnly(heading, preferred.Length == 1 ? preferred : best);
    }

    public void Claim(IEnumerable<int> columns) => claimed.UnionWith(columns);

    public IEnumerable<Cell> Filled(int column) => Rows.Select(row => row[column]).Where(cell => !cell.IsEmpty);

    public bool HoldsDigits(int column) => Filled(column).Any(cell => cell.Text.Any(char.IsAsciiDigit));

    /// <summary>Drops rows that hold no data, and says so.</summary>
    public void LeaveOut(Row[] rows, string what)
    {
        if (rows.Length == 0)
            return;

        var numbers = Listing.Of(rows.Select(row => $"row {row.Number}"));
        Warn($"left out as {what}: {numbers}");
        Rows = [.. Rows.Except(rows)];
    }

    /// <summary>Names the columns that hold something and that nothing has read.</summary>
    public void WarnOfIgnoredColumns()
    {
        int[] ignored = [.. Unclaimed.Where(column => Filled(column).Any())];
        if (ignored.Length > 0)
            Warn($"ignored the {(ignored.Length == 1 ? "column" : "columns")} {Header.List(ignored)}");
    }

    public void Note(string inference) => dialect.Note($"{Source}: {inference}");

    public void Warn(string doubt) => dialect.Warn($"{Source}: {doubt}");

    public void Warn(Row row, string doubt) => dialect.Warn($"{Source}, row {row.Number}: {doubt}");

    public InputException Error(Row row, string reason) => new($"{Source}, row {row.Number}", reason);

    public InputException Missing(Heading heading)
    {
        var title = IsChosen(heading) ? $" {Require.Quote(dialect.Columns.TitleOf(heading)!)}" : "";
        var present = $"row {Header.RowNumber} has {Header.List(Header.Columns)}";
        return new(Source, $"has no column{title} for the {heading.Name} ({present}); {ColumnChoices.Remedy(heading)}");
    }

    /// <summary>A column's numbers, null where a cell is empty. The whole column decides its decimal mark.</summary>
    public double?[] Numbers(int? column, bool signed = false)
    {
        Cell[] cells = [.. Rows.Select(row => row[column])];
        return Amounts.Read(cells, dialect, signed, Refusal);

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

    /// <summary>Reads something of one row, and names the row in any error.</summary>
    public T At<T>(Row row, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (InputException e)
        {
            throw Error(row, e.Message);
        }
    }

    private static TableFile ReadWorkbook(byte[] bytes, string source, Dialect dialect, TableLayout layout)
    {
        var sheet = new HeaderSearch(layout, source, dialect).InWorkbook(
            Workbook.VisibleSheets(bytes, source, dialect)
        );

        var table = new TableFile(source, sheet, dialect, layout);
        table.RequireRowsFitHeader(isCommaSeparated: false);
        return table;
    }

    private static TableFile ReadText(byte[] bytes, string source, Dialect dialect, TableLayout layout)
    {
        var text = TextFile.Decode(bytes, source, dialect.Encoding);
        var split = new HeaderSearch(layout, source, dialect).InText(SeparatedText.Splits(text, source));

        var table = new TableFile(source, split, dialect, layout);
        table.RequireRowsFitHeader(isCommaSeparated: split.Name == SeparatedText.Comma);
        return table;
    }

    /// <summary>Zero-width spaces, direction marks, byte-order marks and soft hyphens.</summary>
    private static bool IsInvisible(char symbol) =>
        symbol is '\u200B' or '\u200E' or '\u200F' or '\uFEFF' or '\uFFFE' or '\u00AD';

    private bool IsChosen(Heading heading) => dialect.Columns.TitleOf(heading) is not (null or "");

    private bool IsChosen(int column) => layout.All.Any(heading => IsChosen(heading) && Header.Is(heading, column));

    private int? ClaimOnly(Heading heading, int[] columns)
    {
        if (columns.Length > 1)
        {
            var remedy = $"to say which is meant, {ColumnChoices.Remedy(heading)}";
            throw new InputException(
                Source,
                $"has more than one {heading.Name} column ({Header.List(columns)}); {remedy}"
            );
        }

        Claim(columns);
        if (columns is not [var column])
            return null;

        RequireNoFaults(column);
        return column;
    }

    private void RequireNoFaults(int column)
    {
        if (Rows.FirstOrDefault(row => row[column].Fault is not null) is { } faulty)
            throw Error(faulty, $"{Headers[column]} {Require.Quote(faulty[column].Text)} {faulty[column].Fault}");
    }

    /// <summary>An empty row, a comment, or the header again.</summary>
    private bool IsFiller(Row row)
    {
        if (row.Cells.All(cell => cell.IsEmpty))
            return true;

        var startsLikeComment = Header.Width > 1 && row.Cells[0] is { Text: ['#', ..], Fault: null };
        var isComment = startsLikeComment && row.Cells.Skip(1).All(cell => cell.IsEmpty);
        return isComment || Header.IsRepeatedBy(row);
    }

    private void RequireRowsFitHeader(bool isCommaSeparated)
    {
        var hint = isCommaSeparated ? "; put quotes around a bundle or an amount that holds a comma" : "";
        foreach (var row in Rows)
        {
            var hasStrayCell = row.Cells.Skip(Header.NamedWidth).Any(cell => !cell.IsEmpty);
            if (hasStrayCell || (isCommaSeparated && HasSplitAmount(row)))
                throw Error(row, $"has more cells than the header{hint}");
        }
    }

    /// <summary>Without quotes, 1,500 falls into two cells, and the first would pass for the whole amount.</summary>
    private bool HasSplitAmount(Row row)
    {
        if (row.Cells.Length <= Header.Width)
            return false;

        var neighbours = row.Cells.Zip(row.Cells.Skip(1));
        return neighbours.Any(pair => EndsWithDigit(pair.First) && StartsWithDigit(pair.Second));

        static bool EndsWithDigit(Cell cell) => !cell.IsEmpty && char.IsAsciiDigit(cell.Text[^1]);

        static bool StartsWithDigit(Cell cell) => !cell.IsEmpty && char.IsAsciiDigit(cell.Text[0]);
    }
}

using System.Globalization;
using System.IO.Compression;
using ClosedXML.Excel;
using CsvHelper;
using CsvHelper.Configuration;

namespace Ica.Files;

/// <summary>How to read what a file cannot say about itself.</summary>
internal sealed record Dialect(DecimalMark Mark = default, string? Encoding = null);

/// <summary><paramref name="Number"/> is set where a workbook holds a true number, which needs no reading.</summary>
internal readonly record struct Cell(string Text, double? Number = null)
{
    public bool IsEmpty => Text.Length == 0;
}

internal sealed record Row(int Number, Cell[] Cells)
{
    public Cell this[int? column] => column < Cells.Length ? Cells[column.Value] : new("");
}

/// <summary>The rows under a header in a CSV, TSV or xlsx file, however people saved it.</summary>
internal sealed class TableFile
{
    private const int HeaderRows = 30;
    private const int MostRows = 2 * Limits.Bids;

    private readonly string[] headers;
    private readonly Dialect dialect;

    private TableFile(string source, IEnumerable<Row> rows, Row header, Dialect dialect, bool commas)
    {
        (Source, this.dialect, Headers) = (source, dialect, [.. header.Cells.Select(cell => cell.Text)]);
        headers = [.. Headers.Select(Fold)];
        Rows = [.. rows.Where(row => row.Number > header.Number && !IsFiller(row)).Take(MostRows + 1)];
        Require.That(Rows.Length <= MostRows, source, $"has more than {MostRows} rows");
        foreach (var row in Rows)
        {
            // An amount such as 1,500 without quotes falls into two cells, and the first would pass for the whole.
            var stray = row
                .Cells.Where(
                    (cell, c) =>
                        !cell.IsEmpty
                        && (
                            c >= headers.Length
                            || (headers[c] is "" && c > Array.FindLastIndex(headers, name => name is not ""))
                        )
                )
                .Any();
            var split =
                commas
                && row.Cells.Length > headers.Length
                && row.Cells.Zip(row.Cells.Skip(1))
                    .Any(pair =>
                        pair.First.Text is [.., >= '0' and <= '9'] && pair.Second.Text is [>= '0' and <= '9', ..]
                    );
            if (stray || split)
                throw Error(
                    row,
                    $"has more cells than the header{(commas ? "; put quotes around a bundle or an amount that holds a comma" : "")}"
                );
        }
    }

    public string Source { get; }

    public string[] Headers { get; }

    public Row[] Rows { get; }

    /// <param name="required">The columns that mark the header row. Other spellings of one column stand after '|'.</param>
    public static TableFile Read(string path, Dialect dialect, params string[] required) =>
        Read(TextFile.ReadBytes(path), path, dialect, required);

    public static TableFile Read(byte[] bytes, string source, Dialect dialect, params string[] required)
    {
        Require.That(
            bytes is not [0xD0, 0xCF, 0x11, 0xE0, ..],
            source,
            "is an old or a password-protected Excel file; save it as xlsx or CSV"
        );
        var isWorkbook = bytes is [(byte)'P', (byte)'K', 3, 4, ..];
        var text = isWorkbook ? "" : TextFile.Decode(bytes, source, dialect.Encoding);
        var readings = isWorkbook
            ? Sheets(bytes, source)
            : ",;\t|".Select(separator => (Name: separator.ToString(), Rows: Split(text, separator, source)));
        var found = readings
            .Select(reading =>
                (reading.Name, reading.Rows, Header: reading.Rows.Take(HeaderRows).FirstOrDefault(IsHeader))
            )
            .Where(reading => reading.Header is not null)
            .OrderByDescending(reading => reading.Header!.Cells.Length)
            .ToArray();
        Require.That(
            found.Length > 0,
            source,
            $"has no header row with the columns {string.Join(", ", required.Select(names => names.Split('|')[0]))}"
        );
        Require.That(
            !isWorkbook || found.Length == 1,
            source,
            $"has such a table on several sheets ({string.Join(", ", found.Select(sheet => sheet.Name))}); keep one"
        );
        return new(source, found[0].Rows, found[0].Header!, dialect, !isWorkbook && found[0].Name == ",");

        bool IsHeader(Row row) =>
            required.All(names => row.Cells.Any(cell => names.Split('|').Contains(Fold(cell.Text))));
    }

    /// <summary>One spelling for text that looks the same: composed accents, single spaces, nothing invisible.</summary>
    public static string Tidy(string text) =>
        string.Join(
                ' ',
                string.Concat(
                        text.Where(c => c is not ('\u200B' or '\u200E' or '\u200F' or '\uFEFF' or '\u00AD' or '\uFFFE'))
                    )
                    .Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries)
            )
            .Normalize();

    /// <summary>The position of a column, by any of its spellings.</summary>
    public int? Column(string names)
    {
        int[] matches = [.. Enumerable.Range(0, headers.Length).Where(c => names.Split('|').Contains(headers[c]))];
        Require.That(matches.Length <= 1, Source, $"has more than one {names.Split('|')[0]} column");
        return matches.Length == 0 ? null : matches[0];
    }

    /// <summary>A column's numbers, null where a cell is empty. The whole column decides what its dots and commas mean.</summary>
    public double?[] Numbers(int? column, bool signed = false) =>
        Amounts.Read([.. Rows.Select(row => row[column])], dialect.Mark, signed, (k, reason) =>
            Error(Rows[k], $"{Headers[column!.Value]} {reason}")
        );

    public InputException Error(Row row, string reason) => new($"{Source}, row {row.Number}", reason);

    /// <summary>Reads each row, and names it in any error.</summary>
    public T[] Each<T>(Func<Row, int, T> read) =>
        [
            .. Rows.Select(
                (row, k) =>
                {
                    try
                    {
                        return read(row, k);
                    }
                    catch (InputException e)
                    {
                        throw Error(row, e.Message);
                    }
                }
            ),
        ];

    /// <summary>A header without its case, its separators, and a currency in brackets. Any other remark, such as "(millions)", keeps it from matching.</summary>
    private static string Fold(string header) =>
        Yaml.Fold(
            (
                header.Split('(', '[') is [var name, var remark] && Amounts.IsCurrency(remark.TrimEnd(')', ']', ' '))
                    ? name
                    : header
            ).Trim('#', ' ', ':', '*')
        );

    private static IEnumerable<Row> Split(string text, char separator, string source)
    {
        var broken = false;
        var configuration = new CsvConfiguration(CultureInfo.InvariantCulture)
        {
            Delimiter = separator.ToString(),
            IgnoreBlankLines = false,
            TrimOptions = TrimOptions.Trim,
            BadDataFound = bad => broken |= bad.Field.TrimStart().StartsWith('"') && bad.Field.Count('"') % 2 == 1,
        };
        using var parser = new CsvParser(new StringReader(text), configuration);
        while (parser.Read())
        {
            Cell[] cells =
            [
                .. parser.Record!.Select(field => new Cell(
                    Spreadsheet.Restore(Tidy(field is ['=', '"', .. var inner, '"'] ? inner : field))
                )),
            ];
            if (broken && parser.RawRecord.TrimEnd().Contains('\n'))
                throw new InputException($"{source}, row {parser.Row}", "has a quote that is never closed");
            broken = false;
            if (cells.Any(cell => !cell.IsEmpty))
                yield return new(parser.Row, cells);
        }
    }

    private static (string Name, IEnumerable<Row> Rows)[] Sheets(byte[] bytes, string source)
    {
        try
        {
            using (var zip = new ZipArchive(new MemoryStream(bytes)))
                Require.AtMost(zip.Entries.Sum(entry => entry.Length), TextFile.LargestBytes, source, "unpacked bytes");
            using var workbook = new XLWorkbook(new MemoryStream(bytes));
            return
            [
                .. workbook
                    .Worksheets.Where(sheet => sheet.Visibility == XLWorksheetVisibility.Visible)
                    .Select(sheet =>
                        (
                            sheet.Name,
                            (IEnumerable<Row>)
                                [
                                    .. sheet
                                        .RowsUsed()
                                        .Select(row => new Row(
                                            row.RowNumber(),
                                            [
                                                .. row.Cells(
                                                        1,
                                                        Math.Min(256, row.LastCellUsed()?.Address.ColumnNumber ?? 1)
                                                    )
                                                    .Select(cell =>
                                                        CellOf(
                                                            cell.IsMerged() && cell.MergedRange().ColumnCount() == 1
                                                                ? cell.MergedRange().FirstCell()
                                                                : cell
                                                        )
                                                    ),
                                            ]
                                        )),
                                ]
                        )
                    ),
            ];
        }
        catch (Exception e) when (e is not (InputException or OutOfMemoryException))
        {
            throw new InputException(source, $"is not a readable xlsx workbook: {e.Message}"); // The library has no exception type of its own.
        }
    }

    private static Cell CellOf(IXLCell cell) =>
        (cell.HasFormula && cell.CachedValue.IsBlank ? cell.Value : cell.CachedValue) switch
        {
            { IsNumber: true } value => new(value.GetNumber().ToString("R"), value.GetNumber()),
            { IsDateTime: true } or { IsTimeSpan: true } => new($"(a date: {cell.CachedValue})"),
            var value => new(Tidy(value.ToString(CultureInfo.InvariantCulture))),
        };

    /// <summary>A comment, or the header again.</summary>
    private bool IsFiller(Row row) =>
        row.Cells.All(cell => cell.IsEmpty)
        || (row.Cells[0].Text.StartsWith('#') && headers.Length > 1 && row.Cells.Skip(1).All(cell => cell.IsEmpty))
        || (row.Cells.Length == headers.Length && row.Cells.Select(cell => cell.Text).SequenceEqual(Headers));
}

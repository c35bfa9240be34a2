using System.Globalization;
using System.Text;
using ClosedXML.Excel;
using CsvHelper;

namespace Ica.Files;

/// <summary>A table to be written.</summary>
/// <param name="Preamble">Lines of text above the header.</param>
internal sealed record SheetContent(string[] Headers, IEnumerable<object?[]> Rows, string[]? Preamble = null)
{
    public int HeaderIndex => Preamble?.Length ?? 0;

    public object?[][] AllRows() => [.. (Preamble ?? []).Select(line => new object?[] { line }), Headers, .. Rows];
}

/// <summary>Writes tables as CSV or xlsx. Text stays text: no spreadsheet program takes it for a formula.</summary>
internal static class Spreadsheet
{
    private const int NarrowestColumnInCharacters = 12;
    private const int WidestColumnInCharacters = 24;
    private const int MostRowsInSheet = 1_048_576;

    /// <param name="preamble">Lines of text above the header.</param>
    public static void Write(string path, string[] headers, IEnumerable<object?[]> rows, string[]? preamble = null)
    {
        var content = new SheetContent(headers, rows, preamble);
        var isWorkbook = Path.GetExtension(path).Equals(".xlsx", StringComparison.OrdinalIgnoreCase);
        if (isWorkbook)
            File.WriteAllBytes(path, ToXlsx(path, content));
        else
            WriteCsv(path, content.AllRows());
    }

    /// <summary>The text of a CSV file, without its byte-order mark.</summary>
    public static string CsvText(string[] headers, IEnumerable<object?[]> rows)
    {
        using var text = new StringWriter();
        WriteCsv(text, [headers, .. rows]);
        return text.ToString();
    }

    /// <summary>Takes off the apostrophe that <see cref="Write"/> puts before text that would be misread.</summary>
    public static string Restore(string text) => text is ['\'', .. var rest] && NeedsApostrophe(rest) ? rest : text;

    /// <summary>Whether text is what a spreadsheet program saves for a formula that failed.</summary>
    public static bool IsError(string text) =>
        text is "#N/A" or "#REF!" or "#VALUE!" or "#DIV/0!" or "#NAME?" or "#NUM!" or "#NULL!" or "#SPILL!";

    /// <param name="name">What an error calls the file.</param>
    public static byte[] ToXlsx(string name, SheetContent content)
    {
        var rows = content.AllRows();
        Require.That(rows.Length <= MostRowsInSheet, name, "needs more rows than an xlsx sheet has; write a CSV file");

        using var workbook = new XLWorkbook();
        var longTexts = new LongTexts(workbook);
        var sheet = workbook.AddWorksheet("Sheet1");
        foreach (var (row, values) in rows.Index())
        {
            foreach (var (column, value) in values.Index())
            {
                var cell = sheet.Cell(row + 1, column + 1);
                if (value is string text)
                    longTexts.Write(cell, text);
                else
                    cell.Value = XLCellValue.FromObject(value, CultureInfo.InvariantCulture);
            }
        }

        sheet.Row(content.HeaderIndex + 1).Style.Font.Bold = true;
        var table = rows[content.HeaderIndex..];
        for (var column = 0; column < table[0].Length; column++)
            sheet.Column(column + 1).Width = WidthOf(table, column);

        using var file = new MemoryStream();
        workbook.SaveAs(file);
        return file.ToArray();
    }

    private static int WidthOf(object?[][] table, int column)
    {
        var longest = table.Max(row => FieldOf(row.ElementAtOrDefault(column))?.Length ?? 0);
        return Math.Clamp(longest + 2, NarrowestColumnInCharacters, WidestColumnInCharacters);
    }

    private static void WriteCsv(string path, IEnumerable<object?[]> rows)
    {
        // Excel reads a file as UTF-8 only if it has the byte-order mark.
        var encoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: true);
        WriteCsv(new StreamWriter(path, append: false, encoding), rows);
    }

    private static void WriteCsv(TextWriter writer, IEnumerable<object?[]> rows)
    {
        using var csv = new CsvWriter(writer, CultureInfo.InvariantCulture);
        foreach (var row in rows)
        {
            foreach (var value in row)
                csv.WriteField(FieldOf(value));
            csv.NextRecord();
        }
    }

    private static string? FieldOf(object? value) =>
        value switch
        {
            string text when NeedsApostrophe(text) => $"'{text}",
            double number => FieldOf(number),
            _ => Convert.ToString(value, CultureInfo.InvariantCulture),
        };

    /// <summary>1.234 could be read back as 1234, but 1.2340 cannot.</summary>
    private static string FieldOf(double number)
    {
        var text = number.ToString(CultureInfo.InvariantCulture);
        return WrittenAmount.Of(new Cell(text)).IsAmbiguous ? $"{text}0" : text;
    }

    /// <summary>Text with apostrophes of its own gets one more, so that taking one off restores it.</summary>
    private static bool NeedsApostrophe(string text)
    {
        var bare = text.TrimStart('\'');
        var looksLikeFormula = bare.TrimStart() is ['=' or '+' or '-' or '@', ..];
        return looksLikeFormula || IsError(bare);
    }
}

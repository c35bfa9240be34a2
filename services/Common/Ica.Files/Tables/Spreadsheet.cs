using System.Globalization;
using System.Text;
using ClosedXML.Excel;
using CsvHelper;

namespace Ica.Files;

/// <summary>Writes tables as CSV or xlsx. Text stays text: no spreadsheet program takes it for a formula.</summary>
internal static class Spreadsheet
{
    private const int NarrowestColumnInCharacters = 12;
    private const int WidestColumnInCharacters = 24;
    private const int MostCharactersInCell = 32_767;

    /// <param name="preamble">Lines of text above the header.</param>
    public static void Write(string path, string[] headers, IEnumerable<object?[]> rows, string[]? preamble = null)
    {
        object?[][] above = [.. (preamble ?? []).Select(line => new object?[] { line })];
        object?[][] allRows = [.. above, headers, .. rows];
        var isWorkbook = Path.GetExtension(path).Equals(".xlsx", StringComparison.OrdinalIgnoreCase);
        if (isWorkbook)
            WriteWorkbook(path, allRows, headerIndex: above.Length);
        else
            WriteCsv(path, allRows);
    }

    /// <summary>Takes off the apostrophe that <see cref="Write"/> puts before text that looks like a formula.</summary>
    public static string Restore(string text) => text is ['\'', .. var rest] && LooksLikeFormula(rest) ? rest : text;

    private static void WriteWorkbook(string path, object?[][] rows, int headerIndex)
    {
        using var workbook = new XLWorkbook();
        var sheet = workbook.AddWorksheet("Sheet1");
        foreach (var (row, values) in rows.Index())
        {
            var fits = values.OfType<string>().All(text => text.Length <= MostCharactersInCell);
            Require.That(fits, path, $"row {row + 1} has more text than an xlsx cell holds; write a CSV file");
            foreach (var (column, value) in values.Index())
                sheet.Cell(row + 1, column + 1).Value = XLCellValue.FromObject(value, CultureInfo.InvariantCulture);
        }

        sheet.Row(headerIndex + 1).Style.Font.Bold = true;
        var table = rows[headerIndex..];
        for (var column = 0; column < table[0].Length; column++)
            sheet.Column(column + 1).Width = WidthOf(table, column);
        workbook.SaveAs(path);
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
        using var csv = new CsvWriter(new StreamWriter(path, append: false, encoding), CultureInfo.InvariantCulture);
        foreach (var row in rows)
        {
            foreach (var value in row)
                csv.WriteField(FieldOf(value));
            csv.NextRecord();
        }
    }

    private static string? FieldOf(object? value) =>
        value is string text && LooksLikeFormula(text)
            ? $"'{text}"
            : Convert.ToString(value, CultureInfo.InvariantCulture);

    private static bool LooksLikeFormula(string text) => text.TrimStart() is ['=' or '+' or '-' or '@', ..];
}

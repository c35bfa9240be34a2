using System.Globalization;
using System.Text;
using ClosedXML.Excel;
using CsvHelper;

namespace Ica.Files;

/// <summary>Writes tables as CSV or xlsx. Text stays text: a spreadsheet program never takes it for a formula.</summary>
internal static class Spreadsheet
{
    public static void Write(string path, string[] headers, IEnumerable<object?[]> rows)
    {
        if (Path.GetExtension(path).Equals(".xlsx", StringComparison.OrdinalIgnoreCase))
        {
            using var workbook = new XLWorkbook();
            var sheet = workbook.AddWorksheet("Sheet1");
            foreach (var (r, row) in rows.Prepend(headers).Index())
            {
                foreach (var (c, value) in row.Index())
                    sheet.Cell(r + 1, c + 1).Value = XLCellValue.FromObject(value, CultureInfo.InvariantCulture);
            }

            sheet.Row(1).Style.Font.Bold = true;
            sheet.ColumnWidth = 24;
            workbook.SaveAs(path);
            return;
        }

        // Excel reads a file as UTF-8 only if it has the byte-order mark.
        using var csv = new CsvWriter(
            new StreamWriter(path, false, new UTF8Encoding(true)),
            CultureInfo.InvariantCulture
        );
        foreach (var row in rows.Prepend(headers))
        {
            foreach (var value in row)
                csv.WriteField(
                    value is string text ? Defuse(text) : Convert.ToString(value, CultureInfo.InvariantCulture)
                );
            csv.NextRecord();
        }
    }

    /// <summary>Takes off the apostrophe that <see cref="Write"/> puts before text that could pass for a formula.</summary>
    public static string Restore(string text) => text is ['\'', .. var rest] && Defuse(rest) == text ? rest : text;

    private static string Defuse(string text) => text.TrimStart() is ['=' or '+' or '-' or '@', ..] ? $"'{text}" : text;
}

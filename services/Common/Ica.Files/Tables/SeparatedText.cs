using System.Globalization;
using CsvHelper;
using CsvHelper.Configuration;

namespace Ica.Files;

/// <summary>The rows of a CSV or TSV file.</summary>
internal static class SeparatedText
{
    public const string Comma = ",";

    private static readonly string[] Separators = [Comma, ";", "\t", "|"];

    /// <summary>The text split at each possible separator. Rows are parsed only as they are asked for.</summary>
    public static IEnumerable<RowSource> Splits(string text, string source) =>
        Separators.Select(separator => new RowSource(separator, Split(text, separator, source)));

    private static IEnumerable<Row> Split(string text, string separator, string source)
    {
        var hasOpenQuote = false;
        var configuration = new CsvConfiguration(CultureInfo.InvariantCulture)
        {
            Delimiter = separator,
            IgnoreBlankLines = false,
            TrimOptions = TrimOptions.Trim,
            BadDataFound = bad => hasOpenQuote |= LeavesQuoteOpen(bad.Field),
        };

        using var parser = new CsvParser(new StringReader(text), configuration);
        while (parser.Read())
        {
            Cell[] cells = [.. parser.Record!.Select(CellOf)];
            var swallowsNextLine = hasOpenQuote && parser.RawRecord.TrimEnd().Contains('\n');
            if (swallowsNextLine)
                throw new InputException($"{source}, row {parser.Row}", "has a quote that is never closed");

            hasOpenQuote = false;
            if (cells.Any(cell => !cell.IsEmpty))
                yield return new(parser.Row, cells);
        }
    }

    private static bool LeavesQuoteOpen(string field) => field.TrimStart().StartsWith('"') && field.Count('"') % 2 == 1;

    private static Cell CellOf(string field)
    {
        if (Spreadsheet.IsError(field))
            return Cell.OfError(field);

        // Exports write ="007" to keep a spreadsheet program from taking text for a number.
        var text = field is ['=', '"', .. var inner, '"'] ? inner : field;
        return new(Spreadsheet.Restore(TableFile.Tidy(text))) { Lines = Cell.LinesOf(text) };
    }
}

using System.Text.RegularExpressions;
using ClosedXML.Excel;

namespace Ica.Files;

/// <summary>
/// Text of any length in a workbook, whose cells hold at most 32,767 characters. A cell holds the start of a longer
/// text, and ends by naming the row of another sheet that holds the rest.
/// </summary>
internal sealed partial class LongTexts(XLWorkbook workbook)
{
    private const string SheetName = "Continued";
    private const int MostCharactersInCell = 32_767;

    /// <summary>Leaves room in a cell for the pointer to the rest.</summary>
    private const int CharactersInPiece = 32_000;

    private int rowsWritten;

    public void Write(IXLCell cell, string text)
    {
        if (text.Length < MostCharactersInCell)
        {
            SetText(cell, text);
            return;
        }

        var sheet = rowsWritten == 0 ? workbook.AddWorksheet(SheetName) : workbook.Worksheet(SheetName);
        var row = sheet.Row(++rowsWritten);
        string[] pieces = [.. PiecesOf(text)];
        SetText(cell, $"{pieces[0]} [see row {rowsWritten} of the sheet {SheetName}]");
        for (var piece = 1; piece < pieces.Length; piece++)
            SetText(row.Cell(piece), pieces[piece]);
    }

    /// <summary>The whole text that starts with a cell's text. Null if its rest has been deleted.</summary>
    public string? Complete(string text)
    {
        var pointer = PointerPattern().Match(text);
        if (!pointer.Success)
            return text;
        if (!workbook.TryGetWorksheet(SheetName, out var sheet))
            return null;

        var row = sheet.Row(int.Parse(pointer.Groups["row"].Value));
        var rest = string.Concat(row.CellsUsed().Select(cell => cell.CachedValue.ToString()));
        return rest is "" ? null : text[..pointer.Index] + rest;
    }

    /// <summary>The library takes off one leading apostrophe, as a spreadsheet program does when it is typed.</summary>
    private static void SetText(IXLCell cell, string text) => cell.Value = text.StartsWith('\'') ? $"'{text}" : text;

    private static IEnumerable<string> PiecesOf(string text)
    {
        var start = 0;
        while (start < text.Length)
        {
            var end = Math.Min(text.Length, start + CharactersInPiece);
            var splitsCharacter = end < text.Length && char.IsLowSurrogate(text[end]);
            if (splitsCharacter)
                end--;

            yield return text[start..end];
            start = end;
        }
    }

    [GeneratedRegex($@" \[see row (?<row>[1-9][0-9]{{0,5}}) of the sheet {SheetName}\]$")]
    private static partial Regex PointerPattern();
}

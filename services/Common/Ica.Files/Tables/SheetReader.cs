using System.Globalization;
using ClosedXML.Excel;

namespace Ica.Files;

/// <summary>Reads the sheets of one open workbook.</summary>
internal sealed class SheetReader
{
    // A small file can stand for a vast table, by cells far to the right or by one text that many cells share.
    private const int MostCells = 20_000_000;
    private const int MostCharacters = TextFile.LargestBytes;

    private readonly string source;
    private readonly LongTexts longTexts;
    private readonly HashSet<IXLCell> calculated;
    private readonly List<string> calculatedResults = [];

    private long cellsRead;
    private long charactersRead;

    public SheetReader(XLWorkbook workbook, string source)
    {
        this.source = source;
        longTexts = new LongTexts(workbook);
        calculated = [.. Formulas.CalculateMissing(workbook)];
    }

    /// <summary>Each cell read so far whose result the file did not store, as in "E2 = 50".</summary>
    public IReadOnlyList<string> CalculatedResults => calculatedResults;

    public RowSource Read(IXLWorksheet sheet) => new(sheet.Name, [.. sheet.RowsUsed().Select(ReadRow)]);

    /// <summary>Cells that are merged down a column all mean what the first one holds.</summary>
    private static IXLCell HolderOfValue(IXLCell cell)
    {
        var isMergedDown = cell.IsMerged() && cell.MergedRange().ColumnCount() == 1;
        return isMergedDown ? cell.MergedRange().FirstCell() : cell;
    }

    private Row ReadRow(IXLRow row)
    {
        var width = row.LastCellUsed()?.Address.ColumnNumber ?? 1;
        cellsRead += width;
        Require.AtMost(cellsRead, MostCells, source, "cells");

        return new(row.RowNumber(), [.. row.Cells(1, width).Select(HolderOfValue).Select(ReadCell)]);
    }

    private Cell ReadCell(IXLCell cell) =>
        cell.HasFormula && calculated.Contains(cell) ? ReadCalculated(cell) : ReadValue(cell.CachedValue);

    private Cell ReadCalculated(IXLCell cell)
    {
        var value = cell.CachedValue;
        if (cell.NeedsRecalculation || value.IsError)
        {
            const string Remedy = "open and save the file in a spreadsheet program";
            return new($"={cell.FormulaA1}") { Fault = $"is a formula without a result ({cell.Address}); {Remedy}" };
        }

        var result = ReadValue(value);
        calculatedResults.Add($"{cell.Address} = {Require.Quote(result.Text)}");
        return result;
    }

    private Cell ReadValue(XLCellValue value)
    {
        if (value.IsNumber)
            return new(value.GetNumber().ToString("R"), value.GetNumber());
        if (value.IsDateTime || value.IsTimeSpan)
            return new($"(a date: {value})");

        var text = value.ToString(CultureInfo.InvariantCulture);
        return value.IsError ? Cell.OfError(text) : ReadText(text);
    }

    private Cell ReadText(string start)
    {
        if (longTexts.Complete(start) is not { } text)
            return new(start) { Fault = "goes on in a row of another sheet, which is gone; export the sheet again" };

        charactersRead += text.Length;
        Require.AtMost(charactersRead, MostCharacters, source, "characters");
        return new(TableFile.Tidy(text)) { Lines = Cell.LinesOf(text) };
    }
}

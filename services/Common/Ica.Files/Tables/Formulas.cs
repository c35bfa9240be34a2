using ClosedXML.Excel;

namespace Ica.Files;

/// <summary>A spreadsheet program stores each formula's result. Most xlsx libraries do not.</summary>
internal static class Formulas
{
    /// <summary>Calculates the formulas that have no stored result, and gives their cells.</summary>
    public static IXLCell[] CalculateMissing(XLWorkbook workbook)
    {
        var formulas = workbook.Worksheets.SelectMany(sheet => sheet.CellsUsed(cell => cell.HasFormula));
        IXLCell[] missing = [.. formulas.Where(cell => LacksResult(cell) || HasPlaceholder(cell, workbook))];

        // All are marked first, or one formula would be calculated from the missing result of another.
        foreach (var cell in missing)
            cell.InvalidateFormula();

        foreach (var cell in missing)
        {
            if (!TryCalculate(cell))
                break;
        }

        return missing;
    }

    private static bool LacksResult(IXLCell cell) => cell.NeedsRecalculation || cell.CachedValue.IsBlank;

    /// <summary>XlsxWriter stores 0 for every formula, and asks whoever opens the file to calculate it.</summary>
    private static bool HasPlaceholder(IXLCell cell, XLWorkbook workbook) =>
        workbook.FullCalculationOnLoad && cell.CachedValue.IsNumber && cell.CachedValue.GetNumber() == 0;

    /// <summary>The library calculates the whole workbook at once, so one failure would repeat for all.</summary>
    private static bool TryCalculate(IXLCell cell)
    {
        try
        {
            _ = cell.Value;
            return true;
        }
        catch (Exception e) when (e is not OutOfMemoryException)
        {
            // A circular reference, or syntax that the library lacks. It has no one exception type for these.
            return false;
        }
    }
}

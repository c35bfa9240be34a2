using System.Globalization;
using System.IO.Compression;
using ClosedXML.Excel;

namespace Ica.Files;

/// <summary>The rows of an xlsx file.</summary>
internal static class Workbook
{
    private const int MostColumns = 256;

    private static ReadOnlySpan<byte> ZipSignature => [(byte)'P', (byte)'K', 3, 4];

    private static ReadOnlySpan<byte> CompoundFileSignature => [0xD0, 0xCF, 0x11, 0xE0];

    public static bool IsXlsx(ReadOnlySpan<byte> bytes) => bytes.StartsWith(ZipSignature);

    public static bool IsOldOrProtected(ReadOnlySpan<byte> bytes) => bytes.StartsWith(CompoundFileSignature);

    public static RowSource[] VisibleSheets(byte[] bytes, string source)
    {
        try
        {
            Require.AtMost(UnpackedBytes(bytes), TextFile.LargestBytes, source, "unpacked bytes");

            using var workbook = new XLWorkbook(new MemoryStream(bytes));
            var visible = workbook.Worksheets.Where(sheet => sheet.Visibility == XLWorksheetVisibility.Visible);
            return [.. visible.Select(ReadSheet)];
        }
        catch (Exception e) when (e is not (InputException or OutOfMemoryException))
        {
            // The library has no exception type of its own.
            throw new InputException(source, $"is not a readable xlsx workbook: {e.Message}");
        }
    }

    private static long UnpackedBytes(byte[] bytes)
    {
        using var zip = new ZipArchive(new MemoryStream(bytes));
        return zip.Entries.Sum(entry => entry.Length);
    }

    private static RowSource ReadSheet(IXLWorksheet sheet) => new(sheet.Name, [.. sheet.RowsUsed().Select(ReadRow)]);

    private static Row ReadRow(IXLRow row)
    {
        var lastUsed = row.LastCellUsed()?.Address.ColumnNumber ?? 1;
        var cells = row.Cells(1, Math.Min(MostColumns, lastUsed));
        return new(row.RowNumber(), [.. cells.Select(HolderOfValue).Select(ReadCell)]);
    }

    /// <summary>Cells that are merged down a column all mean what the first one holds.</summary>
    private static IXLCell HolderOfValue(IXLCell cell)
    {
        var isMergedDown = cell.IsMerged() && cell.MergedRange().ColumnCount() == 1;
        return isMergedDown ? cell.MergedRange().FirstCell() : cell;
    }

    private static Cell ReadCell(IXLCell cell)
    {
        var needsCalculating = cell.HasFormula && cell.CachedValue.IsBlank;
        var value = needsCalculating ? cell.Value : cell.CachedValue;

        if (value.IsNumber)
            return new(value.GetNumber().ToString("R"), value.GetNumber());
        if (value.IsDateTime || value.IsTimeSpan)
            return new($"(a date: {cell.CachedValue})");
        return new(TableFile.Tidy(value.ToString(CultureInfo.InvariantCulture)));
    }
}

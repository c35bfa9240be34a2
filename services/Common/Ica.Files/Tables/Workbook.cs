using System.IO.Compression;
using ClosedXML.Excel;

namespace Ica.Files;

/// <summary>The rows of an xlsx file.</summary>
internal static class Workbook
{
    private const int MostResultsShown = 5;

    private static ReadOnlySpan<byte> ZipSignature => [(byte)'P', (byte)'K', 3, 4];

    private static ReadOnlySpan<byte> CompoundFileSignature => [0xD0, 0xCF, 0x11, 0xE0];

    public static bool IsXlsx(ReadOnlySpan<byte> bytes) => bytes.StartsWith(ZipSignature);

    public static bool IsOldOrProtected(ReadOnlySpan<byte> bytes) => bytes.StartsWith(CompoundFileSignature);

    public static RowSource[] VisibleSheets(byte[] bytes, string source, Dialect dialect)
    {
        try
        {
            Require.AtMost(UnpackedBytes(bytes), TextFile.LargestBytes, source, "unpacked bytes");

            using var workbook = new XLWorkbook(new MemoryStream(bytes));
            var visible = workbook.Worksheets.Where(sheet => sheet.Visibility == XLWorksheetVisibility.Visible);
            var reader = new SheetReader(workbook, source);
            RowSource[] sheets = [.. visible.Select(reader.Read)];
            WarnOfCalculated(reader.CalculatedResults, source, dialect);
            return sheets;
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

    /// <summary>The library's arithmetic is not a spreadsheet program's in every detail.</summary>
    private static void WarnOfCalculated(IReadOnlyList<string> results, string source, Dialect dialect)
    {
        if (results.Count == 0)
            return;

        var shown = string.Join(", ", results.Take(MostResultsShown));
        var others = results.Count > MostResultsShown ? $" and {results.Count - MostResultsShown} more" : "";
        dialect.Warn($"{source}: formulas without a stored result were calculated, so check them: {shown}{others}");
    }
}

using Ica.Files;

namespace Ica.Portal.Watching;

/// <summary>A bidder's sheet on its way to and from a browser.</summary>
internal static class SheetFiles
{
    private const string FileName = "sheet.xlsx";

    public static byte[] Write(V1.BidderView view)
    {
        using var folder = new TemporaryFolder();
        AnswerSheet.Write(folder.PathOf(FileName), view);
        return File.ReadAllBytes(folder.PathOf(FileName));
    }

    public static async Task<SheetImport> ReadAsync(
        IFormFile upload,
        Dialect dialect,
        V1.BidderView view,
        bool replacesAll
    )
    {
        using var folder = new TemporaryFolder();
        var path = folder.PathOf(FileName);
        await using (var copy = File.Create(path))
            await upload.CopyToAsync(copy);

        try
        {
            return AnswerSheet.Read(
                path,
                dialect with
                {
                    Warn = warning => dialect.Warn(Plain(warning)),
                },
                view,
                replacesAll
            );
        }
        catch (InputException error)
        {
            throw new InputException("", Plain(error.Message));
        }

        string Plain(string message) =>
            message
                .Replace(path, "The sheet")
                .Replace("add --decimal point or --decimal comma", "choose the decimal mark below");
    }
}

using System.Text.RegularExpressions;
using Ica.Files;
using Ica.Reports.Auctions;

namespace Ica.Portal.Records;

/// <summary>The form that uploads a filled sheet.</summary>
/// <param name="Round">The round that was open when the form was shown.</param>
/// <param name="SheetVersion">The version of the bidder's entries at that time.</param>
/// <param name="ReplacesAll">An entry that has no row is withdrawn.</param>
internal sealed record SheetForm(IFormFile? File, int Round, int SheetVersion, DecimalMark Mark, bool ReplacesAll);

/// <summary>A filled sheet, with all that its reader doubted or inferred.</summary>
internal sealed partial record UploadedSheet(V1.Submission Submission, string[] Warnings, string[] Notes)
{
    /// <summary>With the rest of its form, it stays within <see cref="Safety.UploadLimit.BidderBytes"/>.</summary>
    public const int LargestMegabytes = 15;

    public static async Task<UploadedSheet> ReadAsync(SheetForm form, V1.BidderView view, CancellationToken cancel)
    {
        var file = form.File ?? throw new InputException("", "choose the file that you have filled in");
        Require.That(file.Length <= LargestMegabytes << 20, "", $"the file is larger than {LargestMegabytes} MB");

        using var content = new MemoryStream();
        await file.CopyToAsync(content, cancel);
        try
        {
            return Read(content.ToArray(), $"The file {Require.Quote(file.FileName)}", form, view);
        }
        catch (InputException error)
        {
            throw new InputException("", InWordsOfForm(error.Message));
        }
    }

    private static UploadedSheet Read(byte[] bytes, string source, SheetForm form, V1.BidderView view)
    {
        List<string> warnings = [];
        List<string> notes = [];
        var dialect = new Dialect(form.Mark) { Warn = warnings.Add, Note = notes.Add };
        var sheet = AnswerSheet.Read(bytes, source, dialect, view, form.ReplacesAll);

        const string Remedy = "to withdraw it, upload the file again and tick the box for entries without a row";
        warnings.AddRange(SheetOmissions.Describe(sheet, view, Remedy));
        if (sheet.IsBlank)
            warnings.Add($"{source} has no amounts in it; make sure that it is the copy that you filled in");

        return new(sheet.Submission, [.. warnings.Select(InWordsOfForm)], [.. notes.Select(InWordsOfForm)]);
    }

    /// <summary>The readers name options of the command line, for which the form has a field or nothing.</summary>
    private static string InWordsOfForm(string message) =>
        OtherOption()
            .Replace(message, "")
            .Replace("add --decimal point or --decimal comma", "choose the decimal mark", StringComparison.Ordinal)
            .Replace("--decimal", "the form", StringComparison.Ordinal);

    [GeneratedRegex(@", or (give --column \S+|name its code page with --encoding)")]
    private static partial Regex OtherOption();
}

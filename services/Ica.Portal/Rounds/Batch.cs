using Ica.Portal.Calls;

namespace Ica.Portal.Rounds;

/// <summary>A submission on its way from page to page, which the portal does not store.</summary>
/// <param name="SheetVersion">The version of the bidder's sheet that the bidder saw when it wrote the batch.</param>
internal sealed record Batch(V1.Submission Submission, int SheetVersion)
{
    /// <summary>Base64 makes the largest submission a third longer.</summary>
    public const int LongestField = 2 * Limits.BidderMessageBytes;

    /// <summary>The submission as the text of a hidden field.</summary>
    public string Packed => FormValue.Of(Submission);

    public static Batch Unpack(string? packed, int sheetVersion) =>
        new(FormValue.Read(packed, V1.Submission.Parser), sheetVersion);
}

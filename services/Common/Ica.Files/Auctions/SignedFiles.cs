using Ica.Contracts.Signatures;

namespace Ica.Files;

/// <summary>Receipts and final records on disk.</summary>
internal static class SignedFiles
{
    /// <summary>How much of a hash names a file.</summary>
    private const int NameDigits = 16;

    /// <summary>A name that no other receipt has, and that holds no user's text.</summary>
    public static string NameOf(V1.Statement statement) =>
        statement.Receipt is { } receipt
            ? NameOf(receipt)
            : $"final-record-{Shortened(statement.FinalRecord.LastHash)}.txt";

    public static string NameOf(V1.SubmissionReceipt receipt) =>
        $"receipt-round-{receipt.Submission.Round}-{Shortened(receipt.EventHash)}.txt";

    /// <summary>Verifies a file's text, and saves it in a folder. Gives its path.</summary>
    public static string Save(string text, string folder)
    {
        var path = Path.Combine(folder, NameOf(SignedFile.Verify(text).Statement));
        File.WriteAllText(path, text);
        return path;
    }

    public static SignedFile Verify(string path) => SignedFile.Verify(File.ReadAllBytes(path));

    private static string Shortened(string hash) => string.Concat(hash.Where(char.IsAsciiHexDigit).Take(NameDigits));
}

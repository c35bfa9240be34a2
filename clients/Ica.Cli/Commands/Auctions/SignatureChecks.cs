using Ica.Contracts.Signatures;
using Ica.Files;
using Ica.Reports.Auctions;

namespace Ica.Cli.Commands.Auctions;

/// <summary>The checks that need more than an export's content: its bytes, a key, or a bidder's file.</summary>
internal sealed class SignatureChecks(LeafCommand command)
{
    private readonly ExpectedKey expectedKey = new(command);

    public static V1.Event EventOf(string signedPath, V1.AuctionExport export)
    {
        try
        {
            return SignedFiles.Verify(signedPath).EventIn(export);
        }
        catch (SignatureException error)
        {
            throw Failed(signedPath, error.Message);
        }
    }

    /// <param name="export">What the file holds. It has passed the audit.</param>
    public void Check(string path, V1.AuctionExport export)
    {
        const string Respelled = "its content is as signed, but its spacing or spelling is not as it was exported";
        if (export.FinalRecord is "")
        {
            if (expectedKey.IsGiven)
                throw Failed(path, "it has no signed final record");
            return;
        }

        CheckKey(path, export);
        if (!File.ReadAllBytes(path).SequenceEqual(ExportFiles.HistoryBytes(export)))
            throw Failed(path, $"{Respelled}; use the original file");
    }

    public void Print(Terminal terminal, V1.AuctionExport export)
    {
        if (export.Events[0].Created.Spec.Signed)
            terminal.Line("The seed is the one to which the sale committed.");

        terminal.Line(SigningText.Signature(export));
        if (export.FinalRecord is not "" && !expectedKey.IsGiven)
            terminal.Line(ExpectedKey.Advice);
    }

    private static FailureException Failed(string path, string reason) => new($"the audit failed: {path}: {reason}");

    private void CheckKey(string path, V1.AuctionExport export)
    {
        try
        {
            expectedKey.Check(SignedFile.Verify(export.FinalRecord).Key);
        }
        catch (SignatureException error)
        {
            throw Failed(path, error.Message);
        }
    }
}

using Ica.Contracts.Signatures;
using Ica.Files;

namespace Ica.Cli.Commands.Bidders;

/// <summary>The option that names where a bidder keeps what the sale signs.</summary>
internal sealed class ReceiptFolder(LeafCommand command, Terminal terminal)
{
    private readonly Func<string?> given = command.Option<string>(
        "--receipts",
        "In a signed sale: the folder in which to keep receipts and the final record. Default: ICA_RECEIPTS.",
        "DIR"
    );

    private string? Folder => given() ?? Environment.GetEnvironmentVariable("ICA_RECEIPTS");

    /// <summary>Comes before a submission, so that a folder that cannot be made stops it.</summary>
    public void Prepare()
    {
        if (Folder is [_, ..] folder)
            Directory.CreateDirectory(folder);
    }

    public void Keep(V1.SubmitResponse response) => Keep(response.SignedReceipt, "receipt");

    public void KeepFinalRecord(V1.BidderView view)
    {
        if (view.Signing is not { RevealedSeed: not null } signing)
            return;

        Prepare();
        Keep(signing.FinalRecord, "final record");
    }

    /// <summary>What was submitted stands in any case, so a problem here is a warning.</summary>
    private void Keep(string signedText, string kind)
    {
        if (Folder is not [_, ..] folder)
            return;

        if (signedText is "")
        {
            terminal.Say($"warning: no signed {kind} came: the sale is not signed, or the server lacks its key");
            return;
        }

        try
        {
            terminal.Say($"Saved the signed {kind} as {SignedFiles.Save(signedText, folder)}");
        }
        catch (Exception error) when (error is SignatureException or IOException or UnauthorizedAccessException)
        {
            terminal.Say($"warning: the signed {kind} was not saved: {error.Message}");
        }
    }
}

using Ica.Contracts.Signatures;
using Ica.Files;
using Ica.Reports.Auctions;

namespace Ica.Cli.Commands;

internal sealed class VerifyCommand : LeafCommand
{
    private readonly Terminal terminal;
    private readonly Func<string> path;
    private readonly ExpectedKey expectedKey;
    private readonly Func<bool> json;

    public VerifyCommand(Terminal terminal)
        : base(
            "verify",
            "Check a signed receipt or final record, and show what it says. Needs no server.",
            "ica verify receipt.txt --public-key sale/public-key.pem"
        )
    {
        this.terminal = terminal;
        path = Argument<string>("FILE", "The signed file.");
        expectedKey = new ExpectedKey(this);
        json = JsonFlag();
        Does(RunAsync);
    }

    private Task RunAsync(CancellationToken cancel)
    {
        var file = Verify();
        if (json())
            terminal.Json(file.Statement);
        else
            Print(file.Statement);

        Action<string> tell = json() ? terminal.Say : terminal.Line;
        tell($"It is signed with key {file.Key.Fingerprint}.");
        if (!expectedKey.IsGiven)
            tell(ExpectedKey.Advice);
        return Task.CompletedTask;
    }

    private SignedFile Verify()
    {
        try
        {
            var file = SignedFiles.Verify(path());
            expectedKey.Check(file.Key);
            return file;
        }
        catch (SignatureException error)
        {
            throw new FailureException($"{path()} does not verify: {error.Message}");
        }
    }

    private void Print(V1.Statement statement)
    {
        terminal.Line(SigningText.Describe(statement));
        if (statement.FinalRecord is { } record)
            terminal.Line(SigningText.Seed(record.RevealedSeed, statement.SeedCommitment));
        else if (new ReceiptTable(statement.Receipt).Build() is { Rows.Length: > 0 } table)
            terminal.WrappedTable(table.Headers, table.Rows);
    }
}

using Ica.Reports.Auctions;

namespace Ica.Cli.Commands.Bidders;

/// <summary>Tells a bidder what the server makes of a batch, before the batch is sent.</summary>
internal sealed class Forewarning(Terminal terminal, BidderClient bidder, V1.BidderView view)
{
    public const string StrictHelp = "Send nothing if there is a warning.";

    /// <summary>Whether a warning, or a server that cannot check, stops the batch.</summary>
    public bool IsStrict { get; init; }

    /// <summary>Prints the warnings, and gives them. A single error is left for the submission to tell.</summary>
    public async Task<IReadOnlyList<V1.SubmissionWarning>> GiveAsync(V1.Submission batch, CancellationToken cancel)
    {
        if (await bidder.CheckAsync(batch, cancel) is not { } check)
        {
            Require.That(!IsStrict, "--strict", "this server is too old to check a batch, so nothing was sent");
            return [];
        }

        if (check.Errors.Count == 1)
            return [];

        Print(check);
        Require.That(check.Errors.Count == 0, "", $"there are {check.Errors.Count} errors, so nothing was sent");
        Require.That(!IsStrict || check.Warnings.Count == 0, "--strict", "there are warnings, so nothing was sent");
        return check.Warnings;
    }

    public void Print(V1.SubmissionCheck check)
    {
        var text = new CheckText(view);
        foreach (var error in check.Errors)
            terminal.Say($"error: {text.Describe(error)}");
        foreach (var warning in text.Describe(check.Warnings))
            terminal.Say($"warning: {warning}");
    }
}

using Ica.Files;
using Ica.Reports.Auctions;

namespace Ica.Cli.Commands.Bidders;

internal sealed class CheckCommand : LeafCommand
{
    private readonly Terminal terminal;
    private readonly Func<string?> path;
    private readonly Func<bool> replace;
    private readonly Func<bool> strict;
    private readonly Func<bool> json;
    private readonly Func<Dialect> dialect;
    private readonly ServerOptions server;

    public CheckCommand(Terminal terminal)
        : base(
            "check",
            "Show the errors, warnings and allowed amounts that confirming would meet. Nothing is sent.",
            "ica bidder check round.xlsx"
        )
    {
        this.terminal = terminal;
        path = Argument<string?>(
            "FILE",
            "A filled sheet. Without it, what you have sent so far is checked.",
            optional: true
        );
        replace = Option<bool>("--replace", "As for import: answers and bids that have no row are withdrawn.");
        strict = Option<bool>("--strict", "Fail on a warning too.");
        json = JsonFlag();
        dialect = DialectOptions.AddTo(this, terminal);
        server = ServerOptions.OrDefault(this, secret: "token");
        Does(RunAsync);
    }

    private async Task RunAsync(CancellationToken cancel)
    {
        Require.That(path() is not null || !replace(), "--replace", "needs a FILE");

        await using var bidder = BidderClient.Connect(server, terminal);
        var view = await bidder.GetViewAsync(cancel);
        var check = await bidder.CheckAsync(ReadBatch(view), cancel)
            ?? throw new FailureException("this server is too old to check a batch; import it without --confirm");

        if (json())
            terminal.Json(check);
        else
            PrintEntries(check, new CheckText(view));

        new Forewarning(terminal, bidder, view).Print(check);
        Require.That(check.Errors.Count == 0, "", "the server would refuse this");
        Require.That(!strict() || check.Warnings.Count == 0, "--strict", "there are warnings");
    }

    private V1.Submission ReadBatch(V1.BidderView view)
    {
        var round = view.RequireOpenRound();
        if (path() is not { } file)
            return new V1.Submission { Round = round.Round, Confirm = true };

        var sheet = AnswerSheet.Read(file, dialect(), view, replace());
        new ChangePrinter(terminal, view).WarnOfBidsThatStand(sheet);
        sheet.Submission.Confirm = true;
        return sheet.Submission;
    }

    private void PrintEntries(V1.SubmissionCheck check, CheckText text)
    {
        terminal.Table(text.Headers, check.Entries.Select(text.Row));
        terminal.Line(text.Summary(check));
        terminal.Line("Nothing was submitted.");
    }
}

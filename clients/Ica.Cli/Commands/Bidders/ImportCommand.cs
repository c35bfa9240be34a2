using Ica.Files;

namespace Ica.Cli.Commands.Bidders;

internal sealed class ImportCommand : LeafCommand
{
    private readonly Terminal terminal;
    private readonly Func<string> path;
    private readonly Func<bool> confirm;
    private readonly Func<bool> replace;
    private readonly Func<bool> strict;
    private readonly Func<Dialect> dialect;
    private readonly ReceiptFolder receipts;
    private readonly ServerOptions server;

    public ImportCommand(Terminal terminal)
        : base("import", "Submit a filled sheet, whole or not at all.", "ica bidder import round.xlsx --confirm")
    {
        this.terminal = terminal;
        path = Argument<string>("FILE", "The filled sheet. An empty cell withdraws this round's amount.");
        confirm = Option<bool>("--confirm", "Also say that you have finished this round.");
        replace = Option<bool>("--replace", "Also withdraw this round's answers and bids that have no row.");
        strict = Option<bool>("--strict", Forewarning.StrictHelp);
        dialect = DialectOptions.AddTo(this, terminal);
        receipts = new ReceiptFolder(this, terminal);
        server = ServerOptions.OrDefault(this, secret: "token");
        Does(RunAsync);
    }

    private async Task RunAsync(CancellationToken cancel)
    {
        await using var bidder = BidderClient.Connect(server, terminal, receipts);
        var view = await bidder.GetViewAsync(cancel);
        var givenDialect = dialect();
        var round = view.RequireOpenRound();

        var sheet = AnswerSheet.Read(path(), givenDialect, view, replace());
        sheet.Submission.Confirm = confirm();
        RequireRoomForSecondThoughts(sheet);
        await new Forewarning(terminal, bidder, view) { IsStrict = strict() }.GiveAsync(sheet.Submission, cancel);
        var recorded = await bidder.SubmitAsync(sheet.Submission, round, cancel);

        var printer = new ChangePrinter(terminal, view);
        printer.PrintChanges(recorded);
        printer.WarnOfBidsThatStand(sheet);
        if (sheet.IsBlank)
            terminal.Say($"warning: {path()} has no amounts in it");
    }

    /// <summary>A blank sheet may be the export in place of its filled copy, and a confirmation may be final.</summary>
    private void RequireRoomForSecondThoughts(SheetImport sheet)
    {
        var withdrawals = sheet.Submission.Withdrawals();
        var mayLoseBidsForGood = sheet.IsBlank && withdrawals > 0 && confirm();
        Require.That(
            !mayLoseBidsForGood || replace(),
            path(),
            $"has no amounts, so it would withdraw {withdrawals} bids and confirm; add --replace if you mean that"
        );
    }
}

using Ica.Cli.Commands.Bidders;
using Ica.Files;
using Ica.Reports.Auctions;

namespace Ica.Cli.Commands.Auctions;

internal sealed class SubmitCommand : LeafCommand
{
    private readonly Terminal terminal;
    private readonly Func<string> id;
    private readonly Func<string?> path;
    private readonly Func<string> bidder;
    private readonly Func<string> reason;
    private readonly Func<bool> confirm;
    private readonly Func<bool> replace;
    private readonly Func<Dialect> dialect;
    private readonly ReceiptFolder receipts;
    private readonly ServerOptions server;
    private readonly Func<bool> json;

    public SubmitCommand(Terminal terminal)
        : base(
            "submit",
            "Submit a filled sheet, or confirm, for a bidder who is cut off.",
            $"ica auction submit {AuctionCommands.SampleId} round.xlsx --bidder Nordvind --confirm --reason fax"
        )
    {
        this.terminal = terminal;
        id = this.AuctionIdArgument();
        path = Argument<string?>(
            "FILE",
            "The filled sheet. An empty cell withdraws this round's amount.",
            optional: true
        );
        bidder = this.BidderOption();
        reason = this.RequiredReasonOption();
        confirm = Option<bool>("--confirm", "Also say that the bidder has finished this round.");
        replace = Option<bool>("--replace", "Also withdraw this round's answers and bids that have no row.");
        dialect = DialectOptions.AddTo(this, terminal);
        receipts = new ReceiptFolder(this, terminal);
        server = ServerOptions.OrDefault(this);
        json = JsonFlag();
        Does(RunAsync);
    }

    private async Task RunAsync(CancellationToken cancel)
    {
        await using var connection = server.Connect();
        Require.That(path() is not null || confirm(), "FILE", "is required, unless you only --confirm");
        var view = await connection.GetBidderViewAsync(id(), bidder(), cancel);
        var round = view.RequireOpenRound();

        var sheet = path() is { } file ? ReadSheet(file, view) : null;
        var submission = sheet?.Submission ?? new V1.Submission { Round = round.Round };
        submission.Confirm = confirm();
        receipts.Prepare();
        var submitted = await SendAsync(connection, submission, cancel);
        receipts.Keep(submitted);

        if (json())
            terminal.Json(submitted);
        else
            Print(submitted, sheet, view);
    }

    /// <summary>A blank sheet may be the export in place of its filled copy.</summary>
    private SheetImport ReadSheet(string file, V1.BidderView view)
    {
        var sheet = AnswerSheet.Read(file, dialect(), view, replace());
        Require.That(!sheet.IsBlank || replace(), file, "has no amounts; add --replace if you mean that");
        return sheet;
    }

    private async Task<V1.SubmitResponse> SendAsync(
        Connection connection,
        V1.Submission submission,
        CancellationToken cancel
    )
    {
        var request = new V1.SubmitForBidderRequest
        {
            AuctionId = id(),
            Bidder = bidder(),
            Submission = submission,
            Reason = reason(),
            RequestId = Guid.NewGuid().ToString(),
        };
        var response = await connection.CallAsync(
            options => connection.Auctions.SubmitForBidderAsync(request, options),
            cancel
        );
        return response.Submitted;
    }

    private void Print(V1.SubmitResponse submitted, SheetImport? sheet, V1.BidderView before)
    {
        terminal.Line(AuctionText.Acknowledgement(submitted));
        var printer = new ChangePrinter(terminal, before);
        printer.PrintChanges(submitted.Submission);
        if (sheet is not null)
            printer.WarnOfBidsThatStand(sheet);
    }
}

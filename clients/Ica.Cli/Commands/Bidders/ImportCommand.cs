using Ica.Files;

namespace Ica.Cli.Commands.Bidders;

internal sealed class ImportCommand : LeafCommand
{
    private readonly Terminal terminal;
    private readonly Func<string> path;
    private readonly Func<bool> confirm;
    private readonly Func<Dialect> dialect;
    private readonly ServerOptions server;

    public ImportCommand(Terminal terminal)
        : base("import", "Submit a filled sheet, whole or not at all.", "ica bidder import round.xlsx --confirm")
    {
        this.terminal = terminal;
        path = Argument<string>("FILE", "The filled sheet.");
        confirm = Option<bool>("--confirm", "Also say that you have finished this round.");
        dialect = DialectOptions.AddTo(this);
        server = ServerOptions.OrDefault(this, secret: "token");
        Does(RunAsync);
    }

    private async Task RunAsync(CancellationToken cancel)
    {
        await using var bidder = BidderClient.Connect(server, terminal);
        var view = await bidder.GetViewAsync(cancel);
        var givenDialect = dialect();
        view.RequireOpenRound();

        var submission = AnswerSheet.Read(path(), givenDialect, view);
        submission.Confirm = confirm();
        await bidder.SubmitAsync(submission, cancel);
    }
}

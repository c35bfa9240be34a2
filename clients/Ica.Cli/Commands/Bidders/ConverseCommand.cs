using Ica.Files;

namespace Ica.Cli.Commands.Bidders;

/// <summary>What <c>ica bidder</c> does without a further command.</summary>
internal sealed class ConverseCommand : LeafCommand
{
    private readonly Terminal terminal;
    private readonly Func<Dialect> dialect;
    private readonly ReceiptFolder receipts;
    private readonly ServerOptions server;

    public ConverseCommand(Terminal terminal)
        : base(
            "bidder",
            "Take part in an auction. On its own, it asks each query at the terminal until the auction ends.",
            "ica bidder --token ica_..."
        )
    {
        this.terminal = terminal;
        dialect = DialectOptions.AddTo(this, terminal);
        receipts = new ReceiptFolder(this, terminal);
        server = ServerOptions.OrDefault(this, secret: "token");
        Does(RunAsync);
    }

    private async Task RunAsync(CancellationToken cancel)
    {
        await using var bidder = BidderClient.Connect(server, terminal, receipts);

        // A bad token or a bad option is told at once, not after the wait for a round.
        await bidder.GetViewAsync(cancel);
        var givenDialect = dialect();

        var view = await bidder.WaitForTurnAsync(afterRound: 0, cancel);
        while (!view.HasEnded())
        {
            new ViewPrinter(terminal, view).Print();
            await new RoundDialogue(terminal, bidder, view, givenDialect).RunAsync(cancel);

            terminal.Line("Waiting for the next round.");
            view = await bidder.WaitForTurnAsync(view.OpenRound.Round, cancel);
        }

        new ViewPrinter(terminal, view).Print();
    }
}

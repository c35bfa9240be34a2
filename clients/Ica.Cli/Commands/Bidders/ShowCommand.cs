namespace Ica.Cli.Commands.Bidders;

internal sealed class ShowCommand : LeafCommand
{
    private readonly Terminal terminal;
    private readonly Func<bool> wait;
    private readonly Func<bool> json;
    private readonly ReceiptFolder receipts;
    private readonly ServerOptions server;

    public ShowCommand(Terminal terminal)
        : base("show", "Show the open queries, your bids, and your result.", "ica bidder show --wait")
    {
        this.terminal = terminal;
        wait = Option<bool>("--wait", "First wait until a round needs you, or the auction ends.");
        json = JsonFlag();
        receipts = new ReceiptFolder(this, terminal);
        server = ServerOptions.OrDefault(this, secret: "token");
        Does(RunAsync);
    }

    private async Task RunAsync(CancellationToken cancel)
    {
        await using var bidder = BidderClient.Connect(server, terminal);
        var view = await bidder.GetViewAsync(cancel);
        if (wait())
            view = await bidder.WaitForTurnAsync(afterRound: 0, cancel);

        receipts.KeepFinalRecord(view);
        if (json())
            terminal.Json(view);
        else
            new ViewPrinter(terminal, view).Print();
    }
}

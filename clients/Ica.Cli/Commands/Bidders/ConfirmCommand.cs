namespace Ica.Cli.Commands.Bidders;

internal sealed class ConfirmCommand : LeafCommand
{
    private readonly Terminal terminal;
    private readonly ReceiptFolder receipts;
    private readonly ServerOptions server;

    public ConfirmCommand(Terminal terminal)
        : base("confirm", "Say that you have finished this round.", "ica bidder confirm")
    {
        this.terminal = terminal;
        receipts = new ReceiptFolder(this, terminal);
        server = ServerOptions.OrDefault(this, secret: "token");
        Does(RunAsync);
    }

    private async Task RunAsync(CancellationToken cancel)
    {
        await using var bidder = BidderClient.Connect(server, terminal, receipts);
        var view = await bidder.GetViewAsync(cancel);
        var round = view.RequireOpenRound();

        await bidder.SubmitAsync(new V1.Submission { Round = round.Round, Confirm = true }, round, cancel);
    }
}

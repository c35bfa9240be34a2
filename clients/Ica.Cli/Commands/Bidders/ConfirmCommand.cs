namespace Ica.Cli.Commands.Bidders;

internal sealed class ConfirmCommand : LeafCommand
{
    private readonly Terminal terminal;
    private readonly ReceiptFolder receipts;
    private readonly Func<bool> strict;
    private readonly ServerOptions server;

    public ConfirmCommand(Terminal terminal)
        : base("confirm", "Say that you have finished this round.", "ica bidder confirm")
    {
        this.terminal = terminal;
        receipts = new ReceiptFolder(this, terminal);
        strict = Option<bool>("--strict", Forewarning.StrictHelp);
        server = ServerOptions.OrDefault(this, secret: "token");
        Does(RunAsync);
    }

    private async Task RunAsync(CancellationToken cancel)
    {
        await using var bidder = BidderClient.Connect(server, terminal, receipts);
        var view = await bidder.GetViewAsync(cancel);
        var round = view.RequireOpenRound();

        var confirmation = new V1.Submission { Round = round.Round, Confirm = true };
        await new Forewarning(terminal, bidder, view) { IsStrict = strict() }.GiveAsync(confirmation, cancel);
        await bidder.SubmitAsync(confirmation, round, cancel);
    }
}

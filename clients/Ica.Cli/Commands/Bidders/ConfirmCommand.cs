namespace Ica.Cli.Commands.Bidders;

internal sealed class ConfirmCommand : LeafCommand
{
    private readonly Terminal terminal;
    private readonly ServerOptions server;

    public ConfirmCommand(Terminal terminal)
        : base("confirm", "Say that you have finished this round.", "ica bidder confirm")
    {
        this.terminal = terminal;
        server = ServerOptions.OrDefault(this, secret: "token");
        Does(RunAsync);
    }

    private async Task RunAsync(CancellationToken cancel)
    {
        await using var bidder = BidderClient.Connect(server, terminal);
        var view = await bidder.GetViewAsync(cancel);
        var round = view.RequireOpenRound();

        await bidder.SubmitAsync(new V1.Submission { Round = round.Round, Confirm = true }, round, cancel);
    }
}

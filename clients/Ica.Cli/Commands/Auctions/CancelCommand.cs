namespace Ica.Cli.Commands.Auctions;

internal sealed class CancelCommand : LeafCommand
{
    private readonly Terminal terminal;
    private readonly Func<string> id;
    private readonly Func<string> reason;
    private readonly ServerOptions server;
    private readonly Func<bool> json;

    public CancelCommand(Terminal terminal)
        : base(
            "cancel",
            "End an auction without an outcome.",
            $"ica auction cancel {AuctionCommands.SampleId} --reason \"site withdrawn\""
        )
    {
        this.terminal = terminal;
        id = this.AuctionIdArgument();
        reason = this.ReasonOption();
        server = ServerOptions.OrDefault(this);
        json = JsonFlag();
        Does(RunAsync);
    }

    private async Task RunAsync(CancellationToken cancel)
    {
        await using var connection = server.Connect();
        var request = new V1.CancelAuctionRequest { AuctionId = id(), Reason = reason() };
        var response = await connection.CallAsync(
            options => connection.Auctions.CancelAuctionAsync(request, options),
            cancel
        );

        AuctionPrinter.Print(terminal, response.Auction, json());
    }
}

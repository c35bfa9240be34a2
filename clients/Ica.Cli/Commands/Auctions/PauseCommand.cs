namespace Ica.Cli.Commands.Auctions;

internal sealed class PauseCommand : LeafCommand
{
    private readonly Terminal terminal;
    private readonly Func<string> id;
    private readonly Func<string> reason;
    private readonly ServerOptions server;
    private readonly Func<bool> json;

    public PauseCommand(Terminal terminal)
        : base("pause", "Stop the clock.", $"ica auction pause {AuctionCommands.SampleId}")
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
        var request = new V1.PauseAuctionRequest { AuctionId = id(), Reason = reason() };
        var response = await connection.CallAsync(
            options => connection.Auctions.PauseAuctionAsync(request, options),
            cancel
        );

        AuctionPrinter.Print(terminal, response.Auction, json());
    }
}

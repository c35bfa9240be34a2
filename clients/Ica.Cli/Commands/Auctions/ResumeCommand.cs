namespace Ica.Cli.Commands.Auctions;

internal sealed class ResumeCommand : LeafCommand
{
    private readonly Terminal terminal;
    private readonly Func<string> id;
    private readonly Func<string> reason;
    private readonly ServerOptions server;
    private readonly Func<bool> json;

    public ResumeCommand(Terminal terminal)
        : base("resume", "Restart the clock.", $"ica auction resume {AuctionCommands.SampleId}")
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
        var request = new V1.ResumeAuctionRequest { AuctionId = id(), Reason = reason() };
        var response = await connection.CallAsync(
            options => connection.Auctions.ResumeAuctionAsync(request, options),
            cancel
        );

        AuctionPrinter.Print(terminal, response.Auction, json());
    }
}

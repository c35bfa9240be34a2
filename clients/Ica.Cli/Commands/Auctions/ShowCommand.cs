namespace Ica.Cli.Commands.Auctions;

internal sealed class ShowCommand : LeafCommand
{
    private readonly Terminal terminal;
    private readonly Func<string> id;
    private readonly ServerOptions server;
    private readonly Func<bool> json;

    public ShowCommand(Terminal terminal)
        : base(
            "show",
            "Show where an auction stands, who is awaited, and the outcome.",
            $"ica auction show {AuctionCommands.SampleId}"
        )
    {
        this.terminal = terminal;
        id = this.AuctionIdArgument();
        server = ServerOptions.OrDefault(this);
        json = JsonFlag();
        Does(RunAsync);
    }

    private async Task RunAsync(CancellationToken cancel)
    {
        await using var connection = server.Connect();
        var auction = await connection.GetAuctionAsync(id(), cancel);

        AuctionPrinter.Print(terminal, auction, json());
    }
}

namespace Ica.Cli.Commands.Auctions;

internal sealed class SheetCommand : LeafCommand
{
    private readonly Terminal terminal;
    private readonly Func<string> id;
    private readonly Func<string> path;
    private readonly Func<string> bidder;
    private readonly ServerOptions server;

    public SheetCommand(Terminal terminal)
        : base(
            "sheet",
            "Write one bidder's open queries to a CSV or xlsx sheet.",
            $"ica auction sheet {AuctionCommands.SampleId} round.xlsx --bidder Nordvind"
        )
    {
        this.terminal = terminal;
        id = this.AuctionIdArgument();
        path = Argument<string>("FILE", "The sheet to write.");
        bidder = this.BidderOption();
        server = ServerOptions.OrDefault(this);
        Does(RunAsync);
    }

    private async Task RunAsync(CancellationToken cancel)
    {
        await using var connection = server.Connect();
        var view = await connection.GetBidderViewAsync(id(), bidder(), cancel);

        Bidders.ExportCommand.Write(terminal, path(), view);
    }
}

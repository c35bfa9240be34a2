using Ica.Cli.Commands.Bidders;

namespace Ica.Cli.Commands.Auctions;

internal sealed class ViewCommand : LeafCommand
{
    private readonly Terminal terminal;
    private readonly Func<string> id;
    private readonly Func<string> bidder;
    private readonly ServerOptions server;
    private readonly Func<bool> json;

    public ViewCommand(Terminal terminal)
        : base("view", "Show what one bidder sees.", $"ica auction view {AuctionCommands.SampleId} --bidder Nordvind")
    {
        this.terminal = terminal;
        id = this.AuctionIdArgument();
        bidder = this.BidderOption();
        server = ServerOptions.OrDefault(this);
        json = JsonFlag();
        Does(RunAsync);
    }

    private async Task RunAsync(CancellationToken cancel)
    {
        await using var connection = server.Connect();
        var view = await connection.GetBidderViewAsync(id(), bidder(), cancel);

        if (json())
            terminal.Json(view);
        else
            new ViewPrinter(terminal, view).Print();
    }
}

namespace Ica.Cli.Commands.Auctions;

internal sealed class StrikeBidderCommand : LeafCommand
{
    private readonly Terminal terminal;
    private readonly Func<string> id;
    private readonly Func<string> bidder;
    private readonly Func<string> reason;
    private readonly ServerOptions server;
    private readonly Func<bool> json;

    public StrikeBidderCommand(Terminal terminal)
        : base(
            "strike-bidder",
            "Strike a bidder with all its bids. This cannot be undone.",
            $"ica auction strike-bidder {AuctionCommands.SampleId} --bidder Nordvind --reason \"no deposit\""
        )
    {
        this.terminal = terminal;
        id = this.AuctionIdArgument();
        bidder = this.BidderOption();
        reason = this.RequiredReasonOption();
        server = ServerOptions.OrDefault(this);
        json = JsonFlag();
        Does(RunAsync);
    }

    private async Task RunAsync(CancellationToken cancel)
    {
        await using var connection = server.Connect();
        var request = new V1.StrikeBidderRequest
        {
            AuctionId = id(),
            Bidder = bidder(),
            Reason = reason(),
        };
        var response = await connection.CallAsync(
            options => connection.Auctions.StrikeBidderAsync(request, options),
            cancel
        );

        AuctionPrinter.Print(terminal, response.Auction, json());
    }
}

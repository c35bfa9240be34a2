namespace Ica.Cli.Commands.Auctions;

internal sealed class StrikeBidderCommand : ActionCommand
{
    private readonly Func<string> bidder;
    private readonly Func<string> reason;

    public StrikeBidderCommand(Terminal terminal)
        : base(
            terminal,
            "strike-bidder",
            "Strike a bidder with all its bids. This cannot be undone.",
            $"ica auction strike-bidder {AuctionCommands.SampleId} --bidder Nordvind --reason \"no deposit\""
        )
    {
        bidder = this.BidderOption();
        reason = this.RequiredReasonOption();
    }

    protected override async Task<V1.Auction> ActAsync(Connection connection, CancellationToken cancel)
    {
        var request = new V1.StrikeBidderRequest
        {
            AuctionId = AuctionId,
            Bidder = bidder(),
            Reason = reason(),
        };
        var response = await connection.CallAsync(
            options => connection.Auctions.StrikeBidderAsync(request, options),
            cancel
        );
        return response.Auction;
    }
}

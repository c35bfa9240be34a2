namespace Ica.Cli.Commands.Auctions;

internal sealed class CancelCommand : ActionCommand
{
    private readonly Func<string> reason;

    public CancelCommand(Terminal terminal)
        : base(
            terminal,
            "cancel",
            "End an auction without an outcome.",
            $"ica auction cancel {AuctionCommands.SampleId} --reason \"site withdrawn\""
        )
    {
        reason = this.ReasonOption();
    }

    protected override async Task<V1.Auction> ActAsync(Connection connection, CancellationToken cancel)
    {
        var request = new V1.CancelAuctionRequest { AuctionId = AuctionId, Reason = reason() };
        var response = await connection.CallAsync(
            options => connection.Auctions.CancelAuctionAsync(request, options),
            cancel
        );
        return response.Auction;
    }
}

namespace Ica.Cli.Commands.Auctions;

internal sealed class PauseCommand : ActionCommand
{
    private readonly Func<string> reason;

    public PauseCommand(Terminal terminal)
        : base(terminal, "pause", "Stop the clock.", $"ica auction pause {AuctionCommands.SampleId}")
    {
        reason = this.ReasonOption();
    }

    protected override async Task<V1.Auction> ActAsync(Connection connection, CancellationToken cancel)
    {
        var request = new V1.PauseAuctionRequest { AuctionId = AuctionId, Reason = reason() };
        var response = await connection.CallAsync(
            options => connection.Auctions.PauseAuctionAsync(request, options),
            cancel
        );
        return response.Auction;
    }
}

namespace Ica.Cli.Commands.Auctions;

internal sealed class ResumeCommand : ActionCommand
{
    private readonly Func<string> reason;

    public ResumeCommand(Terminal terminal)
        : base(terminal, "resume", "Restart the clock.", $"ica auction resume {AuctionCommands.SampleId}")
    {
        reason = this.ReasonOption();
    }

    protected override async Task<V1.Auction> ActAsync(Connection connection, CancellationToken cancel)
    {
        var request = new V1.ResumeAuctionRequest { AuctionId = AuctionId, Reason = reason() };
        var response = await connection.CallAsync(
            options => connection.Auctions.ResumeAuctionAsync(request, options),
            cancel
        );
        return response.Auction;
    }
}

namespace Ica.Cli.Commands.Auctions;

internal sealed class ReissueCommand : LeafCommand
{
    private readonly Terminal terminal;
    private readonly Func<string> id;
    private readonly Func<string?> bidder;
    private readonly Func<string> reason;
    private readonly ServerOptions server;

    public ReissueCommand(Terminal terminal)
        : base(
            "reissue",
            "Give a bidder a new token. The old one stops working.",
            $"ica auction reissue {AuctionCommands.SampleId} --bidder \"Dune Power\""
        )
    {
        this.terminal = terminal;
        id = this.AuctionIdArgument();
        bidder = Option<string>("--bidder", "The bidder's name.", "NAME", required: true);
        reason = this.ReasonOption();
        server = ServerOptions.OrDefault(this);
        Does(RunAsync);
    }

    public static async Task<V1.BidderToken> ReissueAsync(
        Connection connection,
        string auctionId,
        string bidder,
        string reason,
        CancellationToken cancel
    )
    {
        var request = new V1.ReissueTokenRequest
        {
            AuctionId = auctionId,
            Bidder = bidder,
            Reason = reason,
        };
        var response = await connection.CallAsync(
            options => connection.Auctions.ReissueTokenAsync(request, options),
            cancel
        );
        return response.Token;
    }

    private async Task RunAsync(CancellationToken cancel)
    {
        await using var connection = server.Connect();
        var reissued = await ReissueAsync(connection, id(), bidder()!, reason(), cancel);

        terminal.Line(reissued.Token);
    }
}

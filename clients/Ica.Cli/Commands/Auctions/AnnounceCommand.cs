namespace Ica.Cli.Commands.Auctions;

internal sealed class AnnounceCommand : ActionCommand
{
    private readonly Func<string> text;
    private readonly Func<string?> bidder;

    public AnnounceCommand(Terminal terminal)
        : base(
            terminal,
            "announce",
            "Put a text in the view of all bidders, or of one.",
            $"ica auction announce {AuctionCommands.SampleId} \"Round 4 is the last today.\""
        )
    {
        text = Argument<string>("TEXT", "The announcement.");
        bidder = Option<string>("--bidder", "The only bidder who is to see it.", "NAME");
    }

    protected override async Task<V1.Auction> ActAsync(Connection connection, CancellationToken cancel)
    {
        // A script's unset variable must not send a private text to all.
        Require.That(bidder() is not "", "--bidder", "is empty; leave it out to announce to all bidders");

        var request = new V1.AnnounceRequest
        {
            AuctionId = AuctionId,
            Bidder = bidder() ?? "",
            Text = text(),
            RequestId = Guid.NewGuid().ToString(),
        };
        var response = await connection.CallAsync(
            options => connection.Auctions.AnnounceAsync(request, options),
            cancel
        );
        return response.Auction;
    }
}

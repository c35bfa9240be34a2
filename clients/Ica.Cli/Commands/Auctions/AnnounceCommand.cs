namespace Ica.Cli.Commands.Auctions;

internal sealed class AnnounceCommand : LeafCommand
{
    private readonly Terminal terminal;
    private readonly Func<string> id;
    private readonly Func<string> text;
    private readonly Func<string?> bidder;
    private readonly ServerOptions server;
    private readonly Func<bool> json;

    public AnnounceCommand(Terminal terminal)
        : base(
            "announce",
            "Put a text in the view of all bidders, or of one.",
            $"ica auction announce {AuctionCommands.SampleId} \"Round 4 is the last today.\""
        )
    {
        this.terminal = terminal;
        id = this.AuctionIdArgument();
        text = Argument<string>("TEXT", "The announcement.");
        bidder = Option<string>("--bidder", "The only bidder who is to see it.", "NAME");
        server = ServerOptions.OrDefault(this);
        json = JsonFlag();
        Does(RunAsync);
    }

    private async Task RunAsync(CancellationToken cancel)
    {
        await using var connection = server.Connect();
        // A script's unset variable must not send a private text to all.
        Require.That(bidder() is not "", "--bidder", "is empty; leave it out to announce to all bidders");

        var request = new V1.AnnounceRequest
        {
            AuctionId = id(),
            Bidder = bidder() ?? "",
            Text = text(),
            RequestId = Guid.NewGuid().ToString(),
        };
        var response = await connection.CallAsync(
            options => connection.Auctions.AnnounceAsync(request, options),
            cancel
        );

        AuctionPrinter.Print(terminal, response.Auction, json());
    }
}

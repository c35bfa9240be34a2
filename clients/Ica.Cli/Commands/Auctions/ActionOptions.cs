namespace Ica.Cli.Commands.Auctions;

/// <summary>What the commands for the auctioneer's actions share.</summary>
internal static class ActionOptions
{
    public static Func<string> BidderOption(this LeafCommand command) =>
        command.Option<string>("--bidder", "The bidder's name.", "NAME", required: true)!;

    public static Func<string> RequiredReasonOption(this LeafCommand command) =>
        command.Option<string>("--reason", "Kept in the history. Bidders do not see it.", "TEXT", required: true)!;

    public static async Task<V1.BidderView> GetBidderViewAsync(
        this Connection connection,
        string auctionId,
        string bidder,
        CancellationToken cancel
    )
    {
        var request = new V1.GetBidderViewRequest { AuctionId = auctionId, Bidder = bidder };
        var response = await connection.CallAsync(
            options => connection.Auctions.GetBidderViewAsync(request, options),
            cancel
        );
        return response.View;
    }
}

namespace Ica.Cli.Commands.Bidders;

/// <summary>What a bidder's view says about whether to act.</summary>
internal static class BidderViews
{
    public static bool HasEnded(this V1.BidderView view) =>
        view.State is V1.AuctionState.Finished or V1.AuctionState.Cancelled or V1.AuctionState.Failed;

    public static bool NeedsBidderAfter(this V1.BidderView view, int round) =>
        view.OpenRound is { Confirmed: false } open && open.Round > round;

    public static V1.OpenRound RequireOpenRound(this V1.BidderView view) =>
        view.OpenRound ?? throw new InputException("", $"no round is open: the auction is {view.State.Spelling()}");
}

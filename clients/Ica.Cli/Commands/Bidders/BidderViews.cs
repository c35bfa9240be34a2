namespace Ica.Cli.Commands.Bidders;

/// <summary>What a bidder's view says about whether to act.</summary>
internal static class BidderViews
{
    public static bool HasEnded(this V1.BidderView view) =>
        view.State is V1.AuctionState.Finished or V1.AuctionState.Cancelled or V1.AuctionState.Failed;

    public static bool NeedsBidderAfter(this V1.BidderView view, int round) =>
        view.OpenRound is { Confirmed: false, DeadlinePassed: false } open && open.Round > round;

    /// <summary>The view with a recorded batch's answers, bids and withdrawals.</summary>
    public static V1.BidderView After(this V1.BidderView view, V1.Submission recorded)
    {
        var before = view.OpenRound;
        var answers = recorded.Answers.UnionBy(before.Answers, answer => answer.QueryId);
        var bids = recorded.Bids.UnionBy(before.Bids, bid => bid.Bundle);

        var after = view.Clone();
        after.OpenRound.Answers.Clear();
        after.OpenRound.Answers.AddRange(answers.ExceptBy(recorded.WithdrawnAnswers, answer => answer.QueryId));
        after.OpenRound.Bids.Clear();
        after.OpenRound.Bids.AddRange(bids.ExceptBy(recorded.WithdrawnBids, bid => bid.Bundle));
        return after;
    }

    public static V1.OpenRound RequireOpenRound(this V1.BidderView view) =>
        view.OpenRound ?? throw new InputException("", $"no round is open: the auction is {view.State.Spelling()}");
}

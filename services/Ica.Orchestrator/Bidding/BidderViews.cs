using Google.Protobuf.WellKnownTypes;
using Ica.Orchestrator.Auctions;

namespace Ica.Orchestrator.Bidding;

/// <summary>All that a bidder may know. It is built field by field, so nothing that is added to a history can leak by default.</summary>
internal static class BidderViews
{
    /// <summary>Equal for two histories that give the bidder the same view.</summary>
    public static object Version(History history, int bidder) =>
        (
            history.State,
            history.LatestRound,
            history.ClosedRounds.Count,
            history.OpenRound?.Deadline,
            history.OpenRound?.Sheets[bidder].Submissions
        );

    public static V1.BidderView Of(History history, int bidder) =>
        new()
        {
            AuctionId = history.Id,
            AuctionName = history.Setup.Spec.Name,
            Bidder = history.Setup.Spec.Bidders[bidder].Name,
            State = history.State,
            Catalogue = history.Setup.Spec.Catalogue,
            Limits = { history.Setup.LimitMessages(bidder) },
            CurrencyUnit = history.Setup.Currency.Unit,
            Reports = { history.Records[bidder].Bids(history.Setup.Currency).Select(report => report.ToMessage()) },
            Award = history.Ending?.Finished?.Outcome.Awards[bidder],
            OpenRound = history.OpenRound is not { } round
                ? null
                : new()
                {
                    Round = round.Number,
                    Deadline = round.Deadline?.ToTimestamp(),
                    Queries = { round.Queries(bidder) },
                    Answers = { round.Sheets[bidder].Answers.Values.OrderBy(answer => answer.QueryId) },
                    Bids = { round.Sheets[bidder].Bids.Select(bid => bid.ToMessage()) },
                    Confirmed = !round.Awaits(bidder),
                    Supplementary = round.Opened.Supplementary,
                },
        };
}

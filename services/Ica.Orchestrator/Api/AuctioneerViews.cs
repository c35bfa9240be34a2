using Google.Protobuf.WellKnownTypes;
using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Messages;
using Ica.Orchestrator.Rules.Actions;
using Ica.Orchestrator.Rules.Activity;
using Ica.Orchestrator.Rules.Extensions;
using Ica.Orchestrator.Rules.Signing;

namespace Ica.Orchestrator.Api;

/// <summary>An auction as the auctioneer sees it at a glance.</summary>
internal static class AuctioneerViews
{
    public static V1.Auction Of(History history)
    {
        var sale = history.Sale;
        var awaited = history.OpenRound?.StillAwaited ?? [];
        return new V1.Auction
        {
            Id = history.Id,
            Name = sale.Name,
            Organisation = sale.Spec.Organisation,
            State = history.State,
            CreateTime = history.CreatedAt.ToTimestamp(),
            Round = history.LatestRound,
            LastEvent = history.LastEvent,
            Reason = history.Reason,
            Deadline = history.OpenRound?.Deadline?.ToTimestamp(),
            AwaitedBidders = { awaited.Select(bidder => sale.BidderNames[bidder]) },
            BiddersInExtraTime = { ExtensionMapping.NamesInExtraTime(history) },
            ExtensionRightsLeft = { ExtensionMapping.RightsLeft(history) },
            Spec = sale.Spec,
            Signing = Statements.Published(history),
            Proposal = history.PendingProposal?.ToMessage(sale),
            StruckBidders = { history.StruckBidders.Order().Select(bidder => sale.BidderNames[bidder]) },
            Outcome = history.Outcome is { } outcome ? sale.Restate(outcome).ToMessage() : null,
            QueriesAnswered = { history.Records.Select(record => record.QueriesAnswered) },
            Eligibilities = { ActivityRules.Eligibilities(history) },
            Timing = history.Timing.ToMessage(),
            Standing = StandingOf(history)?.ToMessage(),
        };
    }

    private static Standing? StandingOf(History history)
    {
        var latestRound = history.OpenRound ?? history.ClosedRounds.LastOrDefault();
        if (history.Outcome is not { WelfareBound: { } bound } outcome)
            return latestRound?.Plan.Standing;

        return new Standing(outcome.WelfareIn(history.Sale.Catalogue), bound);
    }
}

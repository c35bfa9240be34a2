using Google.Protobuf.WellKnownTypes;
using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Messages;
using Ica.Orchestrator.Rules.Activity;
using Ica.Orchestrator.Rules.Disclosure;
using Ica.Orchestrator.Rules.Extensions;

namespace Ica.Orchestrator.Api;

/// <summary>Equal for two histories that give a bidder the same view.</summary>
internal sealed record ViewVersion(
    AuctionState State,
    int LatestRound,
    int Notices,
    int ClosedRounds,
    bool AreRoundsOver,
    DateTimeOffset? Deadline,
    bool IsPastOrdinaryDeadline,
    Receipt? OwnLatest
);

/// <summary>
/// All that a bidder may know. It is built field by field, so nothing that is added to a history can leak by default.
/// </summary>
internal static class BidderViews
{
    public static ViewVersion VersionOf(History history, int bidder) =>
        new(
            history.State,
            history.LatestRound,
            history.Notices.CountFor(bidder),
            history.ClosedRounds.Count,
            AreRoundsOver(history),
            history.OpenRound?.DeadlineOf(bidder),
            history.OpenRound?.ExtraTime is not null,
            history.SubmissionsOf(bidder).Latest
        );

    public static V1.BidderView Of(History history, int bidder)
    {
        var sale = history.Sale;
        return new V1.BidderView
        {
            AuctionId = history.Id,
            AuctionName = sale.Name,
            Bidder = sale.BidderNames[bidder],
            State = history.State,
            Catalogue = sale.Spec.Catalogue,
            Limits = { sale.Spec.LimitsOf(bidder) },
            SetAsides = { sale.Spec.SetAsidesOf(bidder) },
            Activity = ActivityRules.ViewOf(history, bidder),
            AggregateDemand = { DemandDisclosure.Of(history) },
            Schedule = sale.Spec.Schedule,
            ExtensionRights = ExtensionMapping.RightsOf(bidder, history),
            Deposit = sale.Spec.Bidders[bidder].Deposit,
            CurrencyUnit = sale.Currency.Unit,
            Notices = { history.Notices.ShownTo(bidder, sale) },
            Struck = history.IsStruck(bidder),
            Reports = { history.BidsOf(bidder).Select(bid => sale.Restate(bid).ToMessage()) },
            Award = history.Outcome is { } outcome ? sale.Restate(outcome.Awards[bidder]).ToMessage() : null,
            OpenRound = history.OpenRound is { } round ? Of(round, bidder, sale) : null,
            Direction = sale.Spec.Direction,
            Mechanism = sale.Spec.Mechanism,
            PaymentRule = sale.Spec.PaymentRule,
            RequiresApproval = sale.Spec.RequiresApproval,
            RoundsOpened = history.RoundsOpened,
            RoundsOver = AreRoundsOver(history),
            BestFoundAccepted = history.Outcome?.Gap is not null,
        };
    }

    public static V1.GetRoundResponse RecordOf(Round round, int bidder, Sale sale)
    {
        var shown = Of(round, bidder, sale);
        return new V1.GetRoundResponse
        {
            Queries = { shown.Queries },
            Answers = { shown.Answers },
            Supplementary = shown.Supplementary,
        };
    }

    /// <summary>It stays so when a strike voids a proposal, which other bidders are not to notice.</summary>
    private static bool AreRoundsOver(History history) =>
        history.Ending is not null
        || history.Approval.HasEndedBidding
        || history.ClosedRounds is [.., { Plan.IsSupplementary: true }];

    private static V1.OpenRound Of(Round round, int bidder, Sale sale)
    {
        var sheet = round.Sheets[bidder];
        var queries = round.QueriesOf(bidder);
        var answers = sale.Restate(sheet.Answers.Values, queries).OrderBy(answer => answer.QueryId);
        return new V1.OpenRound
        {
            Round = round.Number,
            Deadline = round.DeadlineOf(bidder)?.ToTimestamp(),
            InExtraTime = round.GivesExtraTimeTo(bidder),
            DeadlinePassed = round.IsOverFor(bidder),
            Queries = { queries.Select(query => sale.Restate(query).ToMessage()) },
            Answers = { answers.Select(answer => answer.ToMessage()) },
            Bids = { sheet.Bids.Select(bid => sale.Restate(bid).ToMessage()) },
            Confirmed = !round.Awaits(bidder),
            Supplementary = round.Plan.IsSupplementary,
            TakesWithdrawals = true,
            SheetVersion = sheet.Version,
        };
    }
}

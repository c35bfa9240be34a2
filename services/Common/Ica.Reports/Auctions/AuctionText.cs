using Google.Protobuf.WellKnownTypes;
using Ica.Files;
using EventKind = Ica.V1.Event.KindOneofCase;

namespace Ica.Reports.Auctions;

/// <summary>An auction's history in words, for the terminal and the report.</summary>
internal static class AuctionText
{
    public static string Time(Timestamp time) => time.ToDateTime().ToString("yyyy-MM-dd HH:mm:ss 'UTC'");

    public static string Hash(V1.ChainedEvent link) => Convert.ToHexStringLower(link.Hash.Span);

    /// <summary>What happened and, if an auctioneer with a JWT of its own caused it, who that was.</summary>
    public static string Describe(V1.Event entry, V1.AuctionSpec spec) =>
        WhatHappened(entry, spec) + ByWhom(entry.Actor);

    public static string Describe(V1.Deletion deletion) =>
        WithReason(
            $"{deletion.AuctionId} was deleted at {Time(deletion.Time)} by {deletion.Actor.Name}",
            deletion.Reason
        );

    /// <summary>How many answers and bids a submission holds, and how many it withdraws.</summary>
    public static string Contents(V1.Submission submission)
    {
        var reports = $"{submission.Answers.Count} answers and {submission.Bids.Count} bids";
        var answers = submission.WithdrawnAnswers.Count;
        var bids = submission.WithdrawnBids.Count;
        return answers + bids == 0 ? reports : $"{reports}, withdrew {answers} answers and {bids} bids";
    }

    public static string WhatHappened(V1.Event entry, V1.AuctionSpec spec)
    {
        var words = Wording.Of(spec.Direction);
        return entry.KindCase switch
        {
            EventKind.RoundOpened => Describe(entry.RoundOpened, words),
            EventKind.ReportsReceived => Describe(entry.ReportsReceived, spec),
            EventKind.RoundClosed => Describe(entry.RoundClosed),
            EventKind.RoundExtended => Describe(entry.RoundExtended, spec),
            EventKind.ExtensionRightsUsed => ExtensionText.Describe(entry.ExtensionRightsUsed, spec),
            EventKind.Resumed when entry.Resumed.Deadline is { } deadline => WithReason(
                $"resumed, with the deadline {ScheduleText.Time(deadline, spec.Schedule)}",
                entry.Resumed.Reason
            ),
            EventKind.AcceptanceOrdered => Describe(entry.AcceptanceOrdered, words),
            EventKind.Finished when entry.Finished.Outcome?.Gap is { } gap =>
                $"finished as accepted: {SettlementText.Describe(gap, words)}",
            EventKind.Finished when entry.Finished.Outcome is { HasWelfareBound: true } outcome =>
                $"finished with {Standings.Describe(Standings.Of(outcome, spec), words)}",
            EventKind.Paused => WithReason("paused", entry.Paused.Reason),
            EventKind.Resumed => WithReason("resumed", entry.Resumed.Reason),
            EventKind.TokenReissued => Describe(entry.TokenReissued, spec),
            EventKind.Cancelled => $"cancelled: {entry.Cancelled.Reason}",
            EventKind.Failed => $"failed: {entry.Failed.Reason}",
            _ => ActionText.Describe(entry, spec) ?? entry.KindCase.Spelling(),
        };
    }

    /// <summary>What was recorded of a submission, with its receipt.</summary>
    public static string Acknowledgement(V1.SubmitResponse response)
    {
        var recorded = response.Submission;
        var confirmation = recorded.Confirm ? ", confirmed" : "";
        return $"Round {recorded.Round}: recorded {Contents(recorded)}{confirmation}. Receipt {response.Receipt}";
    }

    private static string Describe(V1.RoundOpened opened, Wording words)
    {
        if (opened.Supplementary)
            return $"round {opened.Round} opened for supplementary bids";

        var queries = opened.Queries.Sum(list => list.Queries.Count);
        var standing = opened.Standing is null ? "" : $", at {Standings.Describe(opened.Standing, words)}";
        return $"round {opened.Round} opened with {queries} queries{standing}";
    }

    private static string Describe(V1.ReportsReceived received, V1.AuctionSpec spec)
    {
        var bidder = spec.Bidders[received.Bidder].Name;
        var sent = received.Submission;
        var confirmation = sent.Confirm ? ", and confirmed" : "";
        var entry = received.ByAuctioneer ? $"; entered by the auctioneer: {received.Reason}" : "";
        return $"{bidder} sent {Contents(sent)}{confirmation}{entry}";
    }

    private static string Describe(V1.RoundClosed closed)
    {
        var cause = closed.ByDeadline ? " at its deadline" : "";
        return $"round {closed.Round} closed{cause}";
    }

    private static string Describe(V1.AcceptanceOrdered order, Wording words)
    {
        var reason = order.Reason is "" ? "" : $": {order.Reason}";
        var best = SettlementText.Best(order.Progress ?? new(), words);
        return $"ordered to accept the best allocation, at {best}{reason}";
    }

    private static string Describe(V1.RoundExtended extended, V1.AuctionSpec spec)
    {
        var cause = extended.OutageEnd is null ? "" : " after an outage";
        var deadline = ScheduleText.Time(extended.Deadline, spec.Schedule);
        return WithReason($"deadline moved to {deadline}{cause}", extended.Reason);
    }

    private static string Describe(V1.TokenReissued reissued, V1.AuctionSpec spec) =>
        WithReason($"{spec.Bidders[reissued.Bidder].Name} got a new token", reissued.Reason);

    private static string ByWhom(V1.Actor? actor) => actor is { Subject: not "" } ? $" (by {actor.Name})" : "";

    private static string WithReason(string action, string reason) => reason is "" ? action : $"{action}: {reason}";
}

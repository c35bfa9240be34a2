using Google.Protobuf;
using Google.Protobuf.WellKnownTypes;
using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Rules.Actions;
using Ica.Orchestrator.Rules.Extensions;
using Ica.Orchestrator.Rules.Signing;

namespace Ica.Orchestrator.Messages;

/// <summary>Maps events to the messages of history.proto, in which they are stored, and back.</summary>
internal static class EventMapping
{
    public static V1.Event ToMessage(this AuctionEvent happened, long number, DateTimeOffset time)
    {
        V1.Event message = happened switch
        {
            Created created => new() { Created = ToMessage(created) },
            RoundOpened opened => new() { RoundOpened = RoundMapping.ToMessage(opened) },
            ReportsReceived received => new() { ReportsReceived = ToMessage(received) },
            RoundClosed closed => new() { RoundClosed = ToMessage(closed) },
            RoundExtended extended => new() { RoundExtended = ToMessage(extended) },
            ActionEvent action => ActionMapping.ToMessage(action),
            Paused paused => new() { Paused = new() { Reason = paused.Reason } },
            Resumed resumed => new() { Resumed = ToMessage(resumed) },
            ExtensionRightsUsed used => new() { ExtensionRightsUsed = ExtensionMapping.ToMessage(used) },
            TokenReissued reissued => new() { TokenReissued = ToMessage(reissued) },
            AcceptanceOrdered order => new() { AcceptanceOrdered = ToMessage(order) },
            Finished finished => new() { Finished = ToMessage(finished) },
            Cancelled cancelled => new() { Cancelled = new() { Reason = cancelled.Reason } },
            Failed failed => new() { Failed = new() { Reason = failed.Reason } },
            _ => throw new ArgumentException($"No message holds a {happened.GetType().Name}.", nameof(happened)),
        };
        message.Number = number;
        message.Time = time.ToTimestamp();
        return message;
    }

    public static RecordedEvent ToDomain(this V1.Event message, ByteString hash)
    {
        AuctionEvent happened = message switch
        {
            { Created: { } created } => ToDomain(created),
            { RoundOpened: { } opened } => RoundMapping.ToDomain(opened),
            { ReportsReceived: { } received } => ToDomain(received),
            { RoundClosed: { } closed } => new RoundClosed(closed.Round, closed.ByDeadline),
            { RoundExtended: { } extended } => ToDomain(extended),
            { Paused: { } paused } => new Paused(paused.Reason),
            { Resumed: { } resumed } => new Resumed(resumed.Deadline?.ToDateTimeOffset(), resumed.Reason),
            { ExtensionRightsUsed: { } used } => ExtensionMapping.ToDomain(used),
            { TokenReissued: { } reissued } => new TokenReissued(reissued.Bidder, reissued.Reason),
            { AcceptanceOrdered: { } order } => ToDomain(order),
            { Finished: { } finished } => ToDomain(finished),
            { Cancelled: { } cancelled } => new Cancelled(cancelled.Reason),
            { Failed: { } failed } => new Failed(failed.Reason),
            _ when ActionMapping.ToDomain(message) is { } action => action,
            _ => throw new InvalidDataException(
                $"Event {message.Number} is of a kind that this version does not know."
            ),
        };
        return new RecordedEvent(message.Number, message.Time.ToDateTimeOffset(), hash, happened);
    }

    private static V1.Created ToMessage(Created created) =>
        new()
        {
            AuctionId = created.AuctionId,
            Spec = created.Sale.Spec,
            SoftwareVersion = created.SoftwareVersion,
            RulesVersion = (int)created.Sale.Rules,
            PublicKey = created.Commitments?.Key.Pem ?? "",
            SeedCommitment = created.Commitments?.SeedHash ?? "",
            SeedSalt = created.Commitments?.SeedSalt ?? "",
        };

    private static Created ToDomain(V1.Created created) =>
        new(created.AuctionId, created.Spec.ToSale(RulesOf(created)), created.SoftwareVersion)
        {
            Commitments = Commitments.In(created),
        };

    private static RulesVersion RulesOf(V1.Created created)
    {
        var rules = created.RulesVersion == 0 ? RulesVersion.Rounded : (RulesVersion)created.RulesVersion;
        if (!System.Enum.IsDefined(rules))
            throw new InvalidDataException($"The auction follows rules {rules}, which this version does not know.");
        return rules;
    }

    private static V1.ReportsReceived ToMessage(ReportsReceived received) =>
        new()
        {
            Bidder = received.Bidder,
            Submission = received.Submission.ToMessage(),
            RequestId = received.RequestId,
            ByAuctioneer = received.AuctioneersReason is not null,
            Reason = received.AuctioneersReason ?? "",
        };

    private static ReportsReceived ToDomain(V1.ReportsReceived received) =>
        new(received.Bidder, received.Submission.ToDomain(), received.RequestId)
        {
            AuctioneersReason = received.ByAuctioneer ? received.Reason : null,
            Fingerprint = received.Submission.Fingerprint(),
            Bytes = received.Submission.CalculateSize(),
        };

    private static V1.RoundClosed ToMessage(RoundClosed closed) =>
        new() { Round = closed.Round, ByDeadline = closed.ByDeadline };

    private static V1.RoundExtended ToMessage(RoundExtended extended) =>
        new()
        {
            Deadline = extended.Deadline.ToTimestamp(),
            OutageEnd = extended.OutageEnd?.ToTimestamp(),
            RequestId = extended.RequestId,
            Reason = extended.Reason,
        };

    private static RoundExtended ToDomain(V1.RoundExtended extended) =>
        new(
            extended.Deadline.ToDateTimeOffset(),
            extended.OutageEnd?.ToDateTimeOffset(),
            extended.RequestId,
            extended.Reason
        );

    private static V1.Resumed ToMessage(Resumed resumed) =>
        new() { Deadline = resumed.Deadline?.ToTimestamp(), Reason = resumed.Reason };

    private static V1.TokenReissued ToMessage(TokenReissued reissued) =>
        new() { Bidder = reissued.Bidder, Reason = reissued.Reason };

    private static V1.AcceptanceOrdered ToMessage(AcceptanceOrdered order) =>
        new()
        {
            Reason = order.Reason,
            SearchTime = order.SearchTime.ToDuration(),
            Progress = order.Progress,
        };

    private static AcceptanceOrdered ToDomain(V1.AcceptanceOrdered order) =>
        new(order.Reason, order.SearchTime.Checked(0, TimeSpan.SecondsPerDay, "search_time"), order.Progress);

    public static V1.Finished ToMessage(Finished finished) =>
        new()
        {
            Outcome = finished.Outcome.ToMessage(),
            Timing = finished.Timing.ToMessage(),
            Findings = finished.Findings,
        };

    public static Finished ToDomain(V1.Finished finished) =>
        new(finished.Outcome.ToDomain(), finished.Timing.ToDomain(), finished.Findings);
}

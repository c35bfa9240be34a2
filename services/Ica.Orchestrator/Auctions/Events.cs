using Google.Protobuf;
using Ica.Orchestrator.Rules.Signing;

namespace Ica.Orchestrator.Auctions;

/// <summary>One step in an auction's append-only history. history.proto describes each kind.</summary>
internal abstract record AuctionEvent;

/// <summary>An event with its place in the history.</summary>
internal sealed record RecordedEvent(long Number, DateTimeOffset Time, ByteString Hash, AuctionEvent Event);

internal sealed record Created(string AuctionId, Sale Sale, string SoftwareVersion) : AuctionEvent
{
    /// <summary>Set in a signed sale.</summary>
    public Commitments? Commitments { get; init; }
}

internal sealed record RoundOpened(int Round, RoundPlan Plan, DateTimeOffset? Deadline, Timing Timing) : AuctionEvent;

internal sealed record ReportsReceived(int Bidder, Submission Submission, string RequestId = "") : AuctionEvent
{
    /// <summary>Set if the auctioneer entered the submission for the bidder.</summary>
    public string? AuctioneersReason { get; init; }

    /// <summary>
    /// The submission's fingerprint, for its <see cref="Receipt"/>. It is set when the event is read.
    /// </summary>
    public string Fingerprint { get; init; } = "";

    /// <summary>The submission's stored size. It too is set when the event is read.</summary>
    public int Bytes { get; init; }
}

internal sealed record RoundClosed(int Round, bool ByDeadline) : AuctionEvent;

/// <param name="OutageEnd">Set if the extension makes up for time when no server ran.</param>
internal sealed record RoundExtended(
    DateTimeOffset Deadline,
    DateTimeOffset? OutageEnd = null,
    string RequestId = "",
    string Reason = ""
) : AuctionEvent;

internal sealed record Paused(string Reason = "") : AuctionEvent;

/// <param name="Deadline">Set if the sale has a schedule and a round is open.</param>
internal sealed record Resumed(DateTimeOffset? Deadline = null, string Reason = "") : AuctionEvent;

internal sealed record TokenReissued(int Bidder, string Reason) : AuctionEvent;

internal sealed record AcceptanceOrdered(string Reason, TimeSpan SearchTime, V1.SettlementProgress Progress)
    : AuctionEvent;

/// <summary>An event after which no other comes.</summary>
internal abstract record Ending : AuctionEvent;

/// <param name="Findings">What an outcome with a gap follows from. Only the solver looks into them.</param>
internal sealed record Finished(Outcome Outcome, Timing Timing, V1.SaleFindings? Findings = null) : Ending;

internal sealed record Cancelled(string Reason) : Ending;

internal sealed record Failed(string Reason) : Ending;

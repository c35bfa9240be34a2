using System.Collections.Immutable;
using Google.Protobuf;
using Ica.Orchestrator.Rules.Actions;
using Ica.Orchestrator.Rules.Extensions;
using Ica.Orchestrator.Rules.Signing;

namespace Ica.Orchestrator.Auctions;

/// <summary>What an auction's events add up to. It is immutable, and nothing else holds an auction's state.</summary>
internal sealed partial record History
{
    /// <summary>The history before the first event. It has no sale yet.</summary>
    public static History None { get; } = new();

    public string Id { get; private init; } = "";

    public Sale Sale { get; private init; } = null!;

    /// <summary>Set in a signed sale.</summary>
    public Commitments? Commitments { get; private init; }

    public DateTimeOffset CreatedAt { get; private init; }

    /// <summary>The number of the latest event.</summary>
    public long LastEvent { get; private init; }

    public DateTimeOffset LastEventAt { get; private init; }

    public ByteString LastHash { get; private init; } = ByteString.Empty;

    public Mark Head => new(LastEvent, LastHash);

    /// <summary>Their sheets hold no bids of the bidders' own. Those that still count are in the records.</summary>
    public ImmutableList<Round> ClosedRounds { get; private init; } = [];

    /// <summary>
    /// The latest closing of a round, strike or proposal. It stands for all that the next step depends on.
    /// </summary>
    public Mark LastClosing { get; private init; } = Mark.Start;

    public Round? OpenRound { get; private init; }

    /// <summary>The round that was open when the auction was cancelled or failed.</summary>
    public Round? AbandonedRound { get; private init; }

    /// <summary>One per bidder.</summary>
    public ImmutableArray<BidderRecord> Records { get; private init; } = [];

    public DateTimeOffset? PausedAt { get; private init; }

    /// <summary>Outages up to here have been made up for, or do not matter.</summary>
    public DateTimeOffset OutagesSettledUntil { get; private init; }

    /// <summary>The request ids of the auctioneer's extensions.</summary>
    public ImmutableHashSet<string> ExtensionRequests { get; private init; } = [];

    /// <summary>The auctioneer's order to accept the best allocation found, if there is one.</summary>
    public AcceptanceOrdered? Acceptance { get; private init; }

    public Timing Timing { get; private init; }

    /// <summary>The last event of an auction that is over.</summary>
    public Ending? Ending { get; private init; }

    public Outcome? Outcome => (Ending as Finished)?.Outcome;

    /// <summary>The number of the open round, or else of the last closed one; 0 before the first.</summary>
    public int LatestRound => OpenRound?.Number ?? ClosedRounds.Count;

    public int RoundsOpened => AbandonedRound?.Number ?? LatestRound;

    public int NextRound => LatestRound + 1;

    /// <summary>Why the auction failed, was cancelled, or waits for its auctioneer.</summary>
    public string Reason =>
        Ending switch
        {
            Failed failed => failed.Reason,
            Cancelled cancelled => cancelled.Reason,
            null when PendingProposal is not null => "the outcome awaits approval",
            _ => "",
        };

    public AuctionState State =>
        this switch
        {
            { Ending: Finished } => AuctionState.Finished,
            { Ending: Cancelled } => AuctionState.Cancelled,
            { Ending: Failed } => AuctionState.Failed,
            { PausedAt: not null } => AuctionState.Paused,
            { OpenRound: not null } => AuctionState.Open,
            _ => AuctionState.Computing,
        };

    /// <summary>Whether a round or the outcome is to be computed.</summary>
    public bool NeedsStep => State == AuctionState.Computing && PendingProposal is null;

    /// <summary>When an orchestrator must next act without being called, if ever.</summary>
    public DateTimeOffset? DueAt =>
        State switch
        {
            AuctionState.Computing when NeedsStep => Sale.Clock.Start ?? CreatedAt,
            AuctionState.Open => OpenRound!.Deadline,
            _ => null,
        };

    /// <summary>About how much memory the history takes.</summary>
    public long Bytes { get; private init; }

    /// <summary>One per bidder.</summary>
    private ImmutableList<SubmissionIndex> Submissions { get; init; } = [];

    public SubmissionIndex SubmissionsOf(int bidder) => Submissions[bidder];

    /// <summary>A round as it ended, or the open one as it stands.</summary>
    public Round RoundNumbered(int number) =>
        number <= RoundsAsClosed.Count ? RoundsAsClosed[number - 1] : OpenRound ?? AbandonedRound!;

    public IEnumerable<Report> BidsOf(int bidder) => Records[bidder].Bids(Sale.Currency);

    public History Apply(RecordedEvent recorded)
    {
        var next = this with { LastEvent = recorded.Number, LastEventAt = recorded.Time, LastHash = recorded.Hash };
        return recorded.Event switch
        {
            Created created => next.Begin(created),
            RoundOpened opened => next.Open(opened),
            ReportsReceived received => next.Receive(received, recorded),
            RoundClosed => next.CloseRound(),
            RoundExtended extended => next.Extend(extended),
            ActionEvent => next.Act(recorded),
            Paused => next with { PausedAt = recorded.Time },
            Resumed resumed => next.Resume(resumed.Deadline),
            ExtensionRightsUsed used => next.BeginExtraTime(used),
            TokenReissued => next,
            AcceptanceOrdered order => next with { Acceptance = order },
            Ending ending => next.End(ending),
            _ => throw new ArgumentException($"A history cannot take {recorded.Event}.", nameof(recorded)),
        };
    }

    private History Begin(Created created) =>
        this with
        {
            Id = created.AuctionId,
            Sale = created.Sale,
            Commitments = created.Commitments,
            CreatedAt = LastEventAt,
            Records = [.. created.Sale.Bidders.Select(_ => BidderRecord.Blank)],
            Submissions = [.. created.Sale.Bidders.Select(_ => SubmissionIndex.Empty)],
            Bytes = Footprint.Of(created.Sale),
        };

    private History Open(RoundOpened opened)
    {
        ImmutableList<Sheet> blankSheets = [.. Sale.Bidders.Select(_ => Sheet.Blank)];
        return this with
        {
            OpenRound = new Round(
                opened.Round,
                opened.Plan.Without(StruckBidders),
                LastEventAt,
                opened.Deadline,
                blankSheets
            ),
            OutagesSettledUntil = LastEventAt,
            Timing = Timing.Plus(opened.Timing),
            Submissions = Submissions.ConvertAll(index => index.InNewRound()),
            Bytes = Bytes + Footprint.Of(opened.Plan),
        };
    }

    private History Receive(ReportsReceived received, RecordedEvent recorded)
    {
        var bidder = received.Bidder;
        var round = OpenRound!.With(bidder, received.Submission);
        var growth = Footprint.Of(round.Sheets[bidder]) - Footprint.Of(OpenRound.Sheets[bidder]);
        return this with
        {
            OpenRound = round,
            Notices = Notices.After(recorded, round.Number),
            Submissions = Submissions.SetItem(bidder, Submissions[bidder].With(received, recorded)),
            Bytes = Bytes + growth + Footprint.OfRequest,
        };
    }

    private History CloseRound()
    {
        var round = OpenRound!;
        var records = Records.Select((record, bidder) => record.After(round.QueriesOf(bidder), round.Sheets[bidder]));
        var withoutBids = round with { Sheets = round.Sheets.ConvertAll(sheet => sheet with { Bids = [] }) };
        return this with
        {
            OpenRound = null,
            ClosedRounds = ClosedRounds.Add(withoutBids),
            RoundsAsClosed = RoundsAsClosed.Add(withoutBids),
            LastClosing = Head,
            Records = [.. records],
        };
    }

    private History Extend(RoundExtended extended) =>
        this with
        {
            OpenRound = OpenRound! with { Deadline = extended.Deadline },
            OutagesSettledUntil = extended.OutageEnd ?? OutagesSettledUntil,
            ExtensionRequests = ExtensionRequests.Add(extended.RequestId),
        };

    private History BeginExtraTime(ExtensionRightsUsed used) =>
        this with
        {
            OpenRound = used.ApplyTo(OpenRound!),
            OutagesSettledUntil = LastEventAt,
        };

    private History Resume(DateTimeOffset? recordedDeadline)
    {
        var resumed = this with { PausedAt = null, OutagesSettledUntil = LastEventAt };
        if (OpenRound is null)
            return resumed;

        var pause = LastEventAt - PausedAt;
        return resumed with
        {
            OpenRound = OpenRound with { Deadline = recordedDeadline ?? OpenRound.Deadline + pause },
        };
    }

    private History End(Ending ending)
    {
        var timing = ending is Finished finished ? Timing.Plus(finished.Timing) : Timing;
        var findings = (ending as Finished)?.Findings;
        return this with
        {
            Ending = ending,
            OpenRound = null,
            AbandonedRound = OpenRound,
            Timing = timing,
            Bytes = Bytes + Footprint.Of(findings),
        };
    }
}

using System.Collections.Immutable;
using System.Security.Cryptography;
using Google.Protobuf;
using Kind = Ica.V1.Event.KindOneofCase;

namespace Ica.Orchestrator.Auctions;

/// <summary>What an auction's events add up to. It is immutable, and nothing else holds an auction's state.</summary>
internal sealed record History
{
    /// <summary>The history before the first event.</summary>
    public static History None { get; } = new();

    public string Id { get; private init; } = "";

    public Setup Setup { get; private init; } = null!;

    public DateTimeOffset CreatedAt { get; private init; }

    public long LastEvent { get; private init; }

    public DateTimeOffset LastEventAt { get; private init; }

    public ByteString LastHash { get; private init; } = ByteString.Empty;

    public ImmutableList<Round> ClosedRounds { get; private init; } = [];

    public Round? OpenRound { get; private init; }

    public ImmutableArray<BidderRecord> Records { get; private init; } = [];

    public DateTimeOffset? PausedAt { get; private init; }

    /// <summary>Outages up to here have been made up for, or do not matter.</summary>
    public DateTimeOffset SettledUntil { get; private init; }

    /// <summary>Submissions by bidder and request id. Under the empty id is the bidder's latest.</summary>
    public ImmutableDictionary<(int Bidder, string RequestId), V1.SubmitResponse> Receipts { get; private init; } = [];

    public ImmutableHashSet<string> Extensions { get; private init; } = [];

    public V1.Timing Timing { get; private init; } = new();

    /// <summary>The last event of an auction that is over.</summary>
    public V1.Event? Ending { get; private init; }

    public int LatestRound => OpenRound?.Number ?? ClosedRounds.Count;

    public string Reason => Ending?.Failed?.Reason ?? Ending?.Cancelled?.Reason ?? "";

    public V1.AuctionState State =>
        Ending?.KindCase switch
        {
            Kind.Finished => V1.AuctionState.Finished,
            Kind.Cancelled => V1.AuctionState.Cancelled,
            Kind.Failed => V1.AuctionState.Failed,
            _ => PausedAt is not null ? V1.AuctionState.Paused
            : OpenRound is null ? V1.AuctionState.Computing
            : V1.AuctionState.Open,
        };

    /// <summary>When an orchestrator must next act without being called, if ever.</summary>
    public DateTimeOffset? DueAt =>
        State switch
        {
            V1.AuctionState.Computing => CreatedAt,
            V1.AuctionState.Open => OpenRound!.Deadline,
            _ => null,
        };

    /// <summary>The next link of the chain.</summary>
    public V1.ChainedEvent Link(ByteString payload) =>
        new() { Payload = payload, Hash = ByteString.CopyFrom(SHA256.HashData([.. LastHash.Span, .. payload.Span])) };

    public History Apply(V1.ChainedEvent link) => Apply(V1.Event.Parser.ParseFrom(link.Payload), link.Hash);

    public History Apply(V1.Event e, ByteString hash)
    {
        var time = e.Time.ToDateTimeOffset();
        var next = this with { LastEvent = e.Number, LastEventAt = time, LastHash = hash };
        return e.KindCase switch
        {
            Kind.Created => next with
            {
                Id = e.Created.AuctionId,
                Setup = new(e.Created.Spec),
                CreatedAt = time,
                Records = [.. e.Created.Spec.Bidders.Select(_ => BidderRecord.Blank)],
            },
            Kind.RoundOpened => next with
            {
                OpenRound = new(
                    e.RoundOpened,
                    time,
                    e.RoundOpened.Deadline?.ToDateTimeOffset(),
                    [.. Records.Select(_ => Sheet.Blank)]
                ),
                SettledUntil = time,
                Timing = Plus(e.RoundOpened.Timing),
            },
            Kind.ReportsReceived => next.Receive(e),
            Kind.RoundClosed => next with
            {
                OpenRound = null,
                ClosedRounds = ClosedRounds.Add(OpenRound!),
                Records = [.. Records.Select((record, i) => record.After(OpenRound!.Queries(i), OpenRound.Sheets[i]))],
            },
            Kind.RoundExtended => next with
            {
                OpenRound = OpenRound! with { Deadline = e.RoundExtended.Deadline.ToDateTimeOffset() },
                SettledUntil = e.RoundExtended.OutageEnd?.ToDateTimeOffset() ?? SettledUntil,
                Extensions = Extensions.Add(e.RoundExtended.RequestId),
            },
            Kind.Paused => next with { PausedAt = time },
            Kind.Resumed => next with
            {
                PausedAt = null,
                SettledUntil = time,
                OpenRound = OpenRound is null
                    ? null
                    : OpenRound with
                    {
                        Deadline = OpenRound.Deadline + (time - PausedAt),
                    },
            },
            Kind.Finished or Kind.Cancelled or Kind.Failed => next with
            {
                Ending = e,
                OpenRound = null,
                Timing = Plus(e.Finished?.Timing),
            },
            _ => throw new InvalidDataException($"Event {e.Number} is of a kind that this version does not know."),
        };
    }

    private V1.Timing Plus(V1.Timing? more) =>
        more is null
            ? Timing
            : new()
            {
                TrainingSeconds = Timing.TrainingSeconds + more.TrainingSeconds,
                SolvingSeconds = Timing.SolvingSeconds + more.SolvingSeconds,
                Problems = Timing.Problems + more.Problems,
            };

    private History Receive(V1.Event e)
    {
        var (bidder, submission) = (e.ReportsReceived.Bidder, e.ReportsReceived.Submission);
        var receipt = new V1.SubmitResponse
        {
            Receipt = Convert.ToHexStringLower(LastHash.Span),
            Time = e.Time,
            Submission = submission,
        };
        return this with
        {
            OpenRound = OpenRound! with
            {
                Sheets = OpenRound.Sheets.SetItem(bidder, OpenRound.Sheets[bidder].With(submission)),
            },
            Receipts = Receipts.SetItem((bidder, e.ReportsReceived.RequestId), receipt).SetItem((bidder, ""), receipt),
        };
    }
}

using System.Collections.Immutable;
using System.Security.Cryptography;
using System.Text;

namespace Ica.Orchestrator.Auctions;

/// <summary>Where the store holds a submission of a round.</summary>
internal readonly record struct SubmissionPlace(int Round, Mark Mark);

/// <summary>The little that a history keeps of one bidder's submissions. The submissions stay in the store.</summary>
internal sealed record SubmissionIndex
{
    public static SubmissionIndex Empty { get; } = new();

    /// <summary>The receipt for the latest submission.</summary>
    public Receipt? Latest { get; private init; }

    /// <summary>Every submission, oldest first.</summary>
    public ImmutableList<SubmissionPlace> Places { get; private init; } = [];

    /// <summary>The stored size of the submissions in the latest round.</summary>
    public long BytesInRound { get; private init; }

    /// <summary>Event numbers by the digest of a request id, which is small however long the id is.</summary>
    private ImmutableDictionary<UInt128, long> EventsByRequest { get; init; } = [];

    /// <summary>The number of the event that recorded a request, if there is one.</summary>
    public long? EventOf(string requestId) =>
        EventsByRequest.TryGetValue(DigestOf(requestId), out var number) ? number : null;

    public SubmissionIndex With(ReportsReceived received, RecordedEvent recorded)
    {
        var place = new SubmissionPlace(received.Submission.Round, new Mark(recorded.Number, recorded.Hash));
        var next = this with
        {
            Latest = Receipt.For(recorded),
            Places = Places.Add(place),
            BytesInRound = BytesInRound + received.Bytes,
        };
        if (received.RequestId is "")
            return next;
        return next with { EventsByRequest = EventsByRequest.SetItem(DigestOf(received.RequestId), recorded.Number) };
    }

    public SubmissionIndex InNewRound() => this with { BytesInRound = 0 };

    /// <summary>After a strike, the latest batch can mean something new, so it is not taken for a repeat.</summary>
    public SubmissionIndex AfterStrike() =>
        Latest is null ? this : this with { Latest = Latest with { Fingerprint = "" } };

    private static UInt128 DigestOf(string requestId) =>
        BitConverter.ToUInt128(SHA256.HashData(Encoding.UTF8.GetBytes(requestId)));
}

using Google.Protobuf.WellKnownTypes;

namespace Ica.Orchestrator.Storage;

/// <summary>An auction in a list. Filled by property, so that Dapper converts the databases' integer types.</summary>
internal sealed record SummaryRow
{
    public long Position { get; init; }

    public string Id { get; init; } = "";

    public string Name { get; init; } = "";

    public string Organisation { get; init; } = "";

    public long State { get; init; }

    public long CreatedAt { get; init; }

    public long Round { get; init; }

    public long LastEvent { get; init; }

    public string Reason { get; init; } = "";

    public V1.Auction ToMessage() =>
        new()
        {
            Id = Id,
            Name = Name,
            Organisation = Organisation,
            State = (V1.AuctionState)State,
            CreateTime = DateTimeOffset.FromUnixTimeMilliseconds(CreatedAt).ToTimestamp(),
            Round = (int)Round,
            LastEvent = LastEvent,
            Reason = Reason,
        };
}

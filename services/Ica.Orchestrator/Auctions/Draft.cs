using Google.Protobuf;
using Google.Protobuf.WellKnownTypes;
using Ica.Orchestrator.Storage;

namespace Ica.Orchestrator.Auctions;

/// <summary>Events that will be stored together or not at all, and the history as it would then be.</summary>
internal sealed class Draft(History history, DateTimeOffset now)
{
    public History Base { get; } = history;

    public History History { get; private set; } = history;

    public DateTimeOffset Now { get; } = now;

    public List<V1.ChainedEvent> Links { get; } = [];

    public void Add(V1.Event e)
    {
        (e.Number, e.Time) = (History.LastEvent + 1, Now.ToTimestamp());
        Links.Add(History.Link(e.ToByteString()));
        History = History.Apply(e, Links[^1].Hash);
    }

    public void CloseIfComplete()
    {
        if (
            History is { State: V1.AuctionState.Open, OpenRound: { } round }
            && !History.Setup.Bidders.Any(round.Awaits)
        )
            Add(new() { RoundClosed = new() { Round = round.Number } });
    }

    public Append ToAppend() =>
        new(
            History.Id,
            Base.LastEvent,
            Links,
            History.Setup.Spec.Name,
            History.Setup.IsLive,
            History.State,
            History.LatestRound,
            History.Reason,
            History.DueAt,
            Now
        );
}

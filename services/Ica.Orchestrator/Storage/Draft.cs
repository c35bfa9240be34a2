using Google.Protobuf;
using Ica.Hosting;
using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Messages;
using Ica.Orchestrator.Rules.Access;

namespace Ica.Orchestrator.Storage;

/// <summary>Events that will be stored together or not at all, and the history as it would then be.</summary>
/// <param name="caller">Whose call adds the events, if anybody's.</param>
internal sealed class Draft(History stored, DateTimeOffset now, Caller? caller = null)
{
    private readonly List<V1.ChainedEvent> links = [];

    /// <summary>The history without the draft's events.</summary>
    public History Stored { get; } = stored;

    public History History { get; private set; } = stored;

    public DateTimeOffset Now { get; } = now;

    public bool IsEmpty => links.Count == 0;

    public void Add(AuctionEvent next)
    {
        var message = History.Restate(next).ToMessage(History.LastEvent + 1, Now);
        message.Actor = Actors.Of(next, caller, History);
        var link = History.Link(message.ToByteString());
        links.Add(link);

        // The history takes the event as it is stored, so a replay gives the very same one.
        History = History.ApplyStored(message.ToDomain(link.Hash));
    }

    public void CloseRoundIfComplete()
    {
        if (History is { State: AuctionState.Open, OpenRound.IsComplete: true })
            Add(new RoundClosed(History.LatestRound, ByDeadline: false));
    }

    public Append ToAppend() =>
        new(
            History.Id,
            Stored.Head,
            links,
            History.Sale.Name,
            History.Sale.IsLive,
            History.State,
            History.LatestRound,
            History.Reason,
            History.DueAt,
            Now
        );
}

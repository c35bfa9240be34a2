using Grpc.Core;
using Ica.Hosting;
using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Storage;

namespace Ica.Orchestrator.Api;

/// <summary>What one watching auctioneer has been told, and so what is news.</summary>
internal sealed class EventFeed(IAuctionStore store, Mark after)
{
    private readonly HashSet<string> toldWarnings = [];
    private string toldReason = "";
    private V1.SettlementProgress? toldProgress;
    private Mark? headAtLastWarnings;

    public Mark LastSent { get; private set; } = after;

    public static async Task<EventFeed> StartAsync(
        IAuctionStore store,
        History history,
        long afterEvent,
        CancellationToken cancel
    )
    {
        var after = await store.MarkAsync(history.Id, afterEvent, cancel);
        if (after is not null)
            return new EventFeed(store, after);

        var warnings = await store.WarningsAsync(history.Id, cancel);
        var reason = string.Join("; ", [$"must be from 0 to {history.LastEvent}", .. warnings.TakeLast(1)]);
        throw new InputException("after_event", reason);
    }

    public bool HasTold(History history) => LastSent == history.Head;

    /// <summary>A message without the reason would say that the wait is over.</summary>
    public V1.WatchAuctionResponse NoNews() => new() { WaitingReason = toldReason };

    /// <summary>The next page of events or, if there is none, how the computing goes. Null if nothing is new.</summary>
    public async Task<V1.WatchAuctionResponse?> NextAsync(History history, CancellationToken cancel)
    {
        var news = new V1.WatchAuctionResponse();
        if (!HasTold(history))
            news.Events.Add(await NextEventsAsync(history.Id, cancel));
        else if (history.State == AuctionState.Computing)
            await AddComputingAsync(news, history, cancel);

        // A live sale's events can be lost between two reads, unseen by this watcher.
        var mayHaveWarnings = headAtLastWarnings is null || (history.Sale.IsLive && headAtLastWarnings != history.Head);
        if (mayHaveWarnings)
            news.Warnings.Add(await NewWarningsAsync(history, cancel));

        var hasContent = news.Events.Count > 0 || news.Warnings.Count > 0 || news.Settlement is not null;
        var isNews = hasContent || news.WaitingReason != toldReason;
        toldReason = news.WaitingReason;
        return isNews ? news : null;
    }

    private async Task AddComputingAsync(V1.WatchAuctionResponse news, History history, CancellationToken cancel)
    {
        news.WaitingReason = await store.ReasonAsync(history.Id, cancel);

        var progress = await store.ProgressAsync(history.Id, history.LastClosing, cancel);
        if (!Equals(progress, toldProgress))
            news.Settlement = progress;
        toldProgress = progress;
    }

    private async Task<IEnumerable<V1.Event>> NextEventsAsync(string id, CancellationToken cancel)
    {
        var links = await store.ReadAsync(id, LastSent.Number, cancel);
        var followsOn = links is [var first, ..] && first.Follows(LastSent);
        if (!followsOn && !await store.HoldsAsync(id, LastSent, cancel))
        {
            if (await store.DeletionAsync(id, cancel) is not null)
                throw Ledger.NotFound(id, ["it was deleted"]);

            throw Errors.Of(
                StatusCode.DataLoss,
                $"the database went back, and event {LastSent.Number} as you saw it is lost; watch again from the start"
            );
        }

        if (links is [.., var last])
            LastSent = new Mark(LastSent.Number + links.Count, last.Hash);
        return links.Select(link => V1.Event.Parser.ParseFrom(link.Payload));
    }

    private async Task<IEnumerable<string>> NewWarningsAsync(History history, CancellationToken cancel)
    {
        var warnings = await store.WarningsAsync(history.Id, cancel);
        string[] untold = [.. warnings.Except(toldWarnings)];
        toldWarnings.UnionWith(untold);
        headAtLastWarnings = history.Head;
        return untold;
    }
}

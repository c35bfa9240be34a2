using System.Diagnostics.Metrics;
using Grpc.Core;
using Ica.Hosting;
using Ica.Orchestrator.Storage;
using Microsoft.Extensions.Caching.Memory;

namespace Ica.Orchestrator.Auctions;

/// <summary>The only way to read or extend a history. Appends are conditional on the event number, so any replica may make one.</summary>
internal sealed class Ledger(IAuctionStore store, TimeProvider clock) : IDisposable
{
    /// <summary>How soon a watcher sees what another replica appended.</summary>
    private static readonly TimeSpan Poll = TimeSpan.FromMilliseconds(250);
    private static readonly Counter<int> Rounds = Telemetry.Meter.CreateCounter<int>(
        "ica.rounds",
        description: "Rounds closed"
    );

    private readonly MemoryCache cache = new(new MemoryCacheOptions { SizeLimit = 256, CompactionPercentage = 0.25 });
    private readonly Stripe[] stripes = [.. Enumerable.Range(0, 256).Select(_ => new Stripe())];

    /// <summary>Raised after this replica has changed a history.</summary>
    public event Action<History>? Changed;

    public async Task<History> GetAsync(string id, CancellationToken cancel)
    {
        var (history, readAt) = (cache.Get<Cached>(id)?.History ?? History.None, clock.GetTimestamp());
        if (history.Ending is not null)
            return history;
        await foreach (var link in store.ReadAllAsync(id, history.LastEvent, cancel))
            history = history.Apply(link);
        if (history.LastEvent == 0)
            throw Errors.Of(StatusCode.NotFound, $"there is no auction {Require.Quote(id)}");
        return Remember(history, readAt);
    }

    /// <summary>Returns as soon as there is an event after the given one, or else after a moment, so that the caller can look around.</summary>
    public async Task<History> WaitAsync(string id, long afterEvent, CancellationToken cancel)
    {
        var pulse = StripeOf(id).Pulse.Task;
        if (cache.Get<Cached>(id) is { } known && known.History.LastEvent <= afterEvent)
            await ((Task)pulse.WaitAsync(Poll, clock, cancel)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        cancel.ThrowIfCancellationRequested();

        // Many watchers of one auction share one read.
        return cache.Get<Cached>(id) is { } fresh && clock.GetElapsedTime(fresh.ReadAt) < Poll
            ? fresh.History
            : await GetAsync(id, cancel);
    }

    /// <summary>Stores a new auction. Null if its request id was used before.</summary>
    public async Task<History?> CreateAsync(V1.Created created, Origin origin, CancellationToken cancel)
    {
        var draft = new Draft(History.None, clock.GetUtcNow());
        draft.Add(new() { Created = created });
        return await store.CreateAsync(draft.ToAppend(), origin, cancel) ? Announce(draft.History) : null;
    }

    /// <summary>Appends what <paramref name="decide"/> adds to the latest history, durably. It runs again if another replica was first.</summary>
    /// <param name="owner">If given, the append needs this owner's lease.</param>
    public async Task<History> UpdateAsync(
        string id,
        Func<Draft, Task> decide,
        CancellationToken cancel,
        string? owner = null
    )
    {
        var turn = StripeOf(id).Turn;
        await turn.WaitAsync(cancel);
        try
        {
            while (true)
            {
                var draft = new Draft(await GetAsync(id, cancel), clock.GetUtcNow());
                await decide(draft);
                draft.CloseIfComplete();
                if (draft.Links.Count == 0)
                    return draft.History;
                if (await store.AppendAsync(draft.ToAppend(), owner, cancel))
                {
                    Rounds.Add(draft.History.ClosedRounds.Count - draft.Base.ClosedRounds.Count);
                    return Announce(draft.History);
                }

                if ((await GetAsync(id, cancel)).LastEvent == draft.Base.LastEvent)
                    throw new OperationCanceledException("The lease has passed to another replica.");
            }
        }
        finally
        {
            turn.Release();
        }
    }

    public Task<History> UpdateAsync(string id, Action<Draft> decide, CancellationToken cancel, string? owner = null) =>
        UpdateAsync(
            id,
            draft =>
            {
                decide(draft);
                return Task.CompletedTask;
            },
            cancel,
            owner
        );

    public void Dispose() => cache.Dispose();

    private Stripe StripeOf(string id) => stripes[id.GetHashCode(StringComparison.Ordinal) & 255];

    private History Remember(History history, long readAt)
    {
        lock (StripeOf(history.Id))
        {
            if (cache.Get<Cached>(history.Id) is { } known && known.History.LastEvent > history.LastEvent)
                return known.History;
            var life = TimeSpan.FromSeconds(history.Setup.IsLive ? 600 : 10);
            return cache
                .Set(
                    history.Id,
                    new Cached(history, readAt),
                    new MemoryCacheEntryOptions { Size = 1, SlidingExpiration = life }
                )
                .History;
        }
    }

    private History Announce(History history)
    {
        Remember(history, clock.GetTimestamp());
        Interlocked
            .Exchange(ref StripeOf(history.Id).Pulse, new(TaskCreationOptions.RunContinuationsAsynchronously))
            .SetResult();
        Changed?.Invoke(history);
        return history;
    }

    private sealed record Cached(History History, long ReadAt);

    private sealed class Stripe
    {
        public TaskCompletionSource Pulse = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public SemaphoreSlim Turn { get; } = new(1);
    }
}

using System.Diagnostics.Metrics;
using Grpc.Core;
using Ica.Hosting;
using Ica.Orchestrator.Auctions;
using Microsoft.Extensions.Caching.Memory;

namespace Ica.Orchestrator.Storage;

/// <summary>
/// The only way to read or extend a history. Appends are conditional on the event number, so any replica may make one.
/// </summary>
internal sealed class Ledger(IAuctionStore store, TimeProvider clock) : IDisposable
{
    private const int CachedHistories = 256;
    private const double ShareEvictedWhenFull = 0.25;
    private const int StripeCount = 256;

    /// <summary>How soon a watcher sees what another replica appended.</summary>
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(250);

    // How long an unused history stays cached. Nobody comes back to a simulated auction.
    private static readonly TimeSpan LiveCacheLife = TimeSpan.FromMinutes(10);
    private static readonly TimeSpan SimulatedCacheLife = TimeSpan.FromSeconds(10);

    private static readonly Counter<int> ClosedRounds = Telemetry.Meter.CreateCounter<int>(
        "ica.rounds",
        description: "Rounds closed"
    );

    private readonly MemoryCache cache = new(
        new MemoryCacheOptions { SizeLimit = CachedHistories, CompactionPercentage = ShareEvictedWhenFull }
    );

    private readonly Stripe[] stripes = [.. Enumerable.Range(0, StripeCount).Select(_ => new Stripe())];

    /// <summary>Raised after this replica has changed a history.</summary>
    public event Action<History>? Changed;

    public async Task<History> GetAsync(string id, CancellationToken cancel)
    {
        var history = cache.Get<Cached>(id)?.History ?? History.None;
        if (history.Ending is not null)
            return history;

        var readAt = clock.GetTimestamp();
        await foreach (var link in store.ReadAllAsync(id, history.LastEvent, cancel))
            history = history.Apply(link);

        if (history.LastEvent == 0)
            throw Errors.Of(StatusCode.NotFound, $"there is no auction {Require.Quote(id)}");
        return Remember(history, readAt);
    }

    /// <summary>A sale never changes, so any cached history has it.</summary>
    public async Task<Sale> SaleAsync(string id, CancellationToken cancel)
    {
        var history = cache.Get<Cached>(id)?.History ?? await GetAsync(id, cancel);
        return history.Sale;
    }

    /// <summary>
    /// Returns as soon as there is an event after the given one, or else after a moment, so that the caller can look
    /// around.
    /// </summary>
    public async Task<History> WaitAsync(string id, long afterEvent, CancellationToken cancel)
    {
        var nextChange = StripeOf(id).NextChange;
        var hasNoNews = cache.Get<Cached>(id)?.History.LastEvent <= afterEvent;
        if (hasNoNews)
        {
            var changeOrTimeout = nextChange.WaitAsync(PollInterval, clock, cancel);
            await changeOrTimeout.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        cancel.ThrowIfCancellationRequested();

        // Many watchers of one auction share one read.
        if (cache.Get<Cached>(id) is { } cached && clock.GetElapsedTime(cached.ReadAt) < PollInterval)
            return cached.History;
        return await GetAsync(id, cancel);
    }

    /// <summary>Stores a new auction. Null if its request id was used before.</summary>
    public async Task<History?> CreateAsync(Created created, Origin origin, CancellationToken cancel)
    {
        var draft = new Draft(History.None, clock.GetUtcNow());
        draft.Add(created);
        var isStored = await store.CreateAsync(draft.ToAppend(), origin, cancel);
        return isStored ? Announce(draft.History) : null;
    }

    /// <summary>
    /// Appends, durably, what <paramref name="decide"/> adds to the latest history. It runs again if another replica
    /// was first.
    /// </summary>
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
                if (await TryUpdateAsync(id, decide, owner, cancel) is { } updated)
                    return updated;
            }
        }
        finally
        {
            turn.Release();
        }
    }

    public Task<History> UpdateAsync(string id, Action<Draft> decide, CancellationToken cancel, string? owner = null)
    {
        return UpdateAsync(id, DecideAsync, cancel, owner);

        Task DecideAsync(Draft draft)
        {
            decide(draft);
            return Task.CompletedTask;
        }
    }

    public void Dispose() => cache.Dispose();

    /// <summary>Null if another replica appended first.</summary>
    private async Task<History?> TryUpdateAsync(
        string id,
        Func<Draft, Task> decide,
        string? owner,
        CancellationToken cancel
    )
    {
        var draft = new Draft(await GetAsync(id, cancel), clock.GetUtcNow());
        await decide(draft);
        draft.CloseRoundIfComplete();
        if (draft.IsEmpty)
            return draft.History;

        if (await store.AppendAsync(draft.ToAppend(), owner, cancel))
        {
            ClosedRounds.Add(draft.History.ClosedRounds.Count - draft.Stored.ClosedRounds.Count);
            return Announce(draft.History);
        }

        var latest = await GetAsync(id, cancel);
        if (latest.LastEvent == draft.Stored.LastEvent)
            throw new OperationCanceledException("The lease has passed to another replica.");
        return null;
    }

    private Stripe StripeOf(string id) => stripes[(uint)id.GetHashCode(StringComparison.Ordinal) % StripeCount];

    /// <summary>Caches a history, unless a later one is cached. Gives the later of the two.</summary>
    private History Remember(History history, long readAt)
    {
        lock (StripeOf(history.Id))
        {
            if (cache.Get<Cached>(history.Id) is { } cached && cached.History.LastEvent > history.LastEvent)
                return cached.History;

            var life = history.Sale.IsLive ? LiveCacheLife : SimulatedCacheLife;
            var options = new MemoryCacheEntryOptions { Size = 1, SlidingExpiration = life };
            cache.Set(history.Id, new Cached(history, readAt), options);
            return history;
        }
    }

    private History Announce(History history)
    {
        Remember(history, clock.GetTimestamp());
        StripeOf(history.Id).SignalChange();
        Changed?.Invoke(history);
        return history;
    }

    private sealed record Cached(History History, long ReadAt);

    /// <summary>The lock and the signal that the auctions with one hash share, so that none needs its own.</summary>
    private sealed class Stripe
    {
        private TaskCompletionSource change = NewSignal();

        public SemaphoreSlim Turn { get; } = new(1);

        public Task NextChange => change.Task;

        public void SignalChange() => Interlocked.Exchange(ref change, NewSignal()).SetResult();

        private static TaskCompletionSource NewSignal() => new(TaskCreationOptions.RunContinuationsAsynchronously);
    }
}

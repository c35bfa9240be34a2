using System.Diagnostics.Metrics;
using Grpc.Core;
using Ica.Hosting;
using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Rules.Access;

namespace Ica.Orchestrator.Storage;

/// <summary>
/// The only way to read or extend a history. Appends are conditional on the last event, so any replica may make one.
/// The store is the truth: a cached history counts only while the store still holds it.
/// </summary>
internal sealed class Ledger(IAuctionStore store, Replayer replayer, CurrentCaller caller, TimeProvider clock)
    : IDisposable
{
    /// <summary>The share of the heap's limit that cached histories may take.</summary>
    private const double CacheShare = 0.25;

    private const long MostCachedBytes = 1024 * 1024 * 1024;
    private const int StripeCount = 256;

    /// <summary>How soon a watcher sees what another replica appended.</summary>
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(250);

    /// <summary>A copy of an auction that was deleted longer ago has left the cache by itself.</summary>
    private static readonly TimeSpan DeletionHorizon = TimeSpan.FromHours(1);

    private static readonly Counter<int> ClosedRounds = Telemetry.Meter.CreateCounter<int>(
        "ica.rounds",
        description: "Rounds closed"
    );

    private readonly HistoryCache cache = new(
        Math.Min(MostCachedBytes, (long)(CacheShare * GC.GetGCMemoryInfo().TotalAvailableMemoryBytes))
    );

    private readonly Stripe[] stripes = [.. Enumerable.Range(0, StripeCount).Select(_ => new Stripe())];

    /// <summary>Raised after this replica has changed a history.</summary>
    public event Action<History>? Changed;

    /// <summary>The error for a call during which the store lost events.</summary>
    public static RpcException WentBack() =>
        Errors.Of(StatusCode.Unavailable, "the database went back during the request; repeat it");

    /// <param name="notes">What is known of the auction's fate. The last is told.</param>
    public static RpcException NotFound(string id, IReadOnlyList<string> notes)
    {
        string[] parts = [$"there is no auction {Require.Quote(id)}", .. notes.TakeLast(1)];
        return Errors.Of(StatusCode.NotFound, string.Join("; ", parts));
    }

    /// <summary>False for text that PostgreSQL refuses outright.</summary>
    public static bool CanBeId(string id) => !id.Contains('\0', StringComparison.Ordinal);

    public async Task<History> GetAsync(string id, CancellationToken cancel)
    {
        if (!CanBeId(id))
            throw NotFound(id, notes: []);

        var history = await LatestAsync(id, cancel);
        if (history.LastEvent == 0)
            throw NotFound(id, await FateAsync(id, cancel));
        return history;
    }

    /// <summary>Drops this replica's copy of a deleted auction.</summary>
    public void Forget(string id) => cache.Forget(id);

    /// <summary>Drops the copies of the auctions that any replica has deleted, though nobody asks for them.</summary>
    public async Task ForgetDeletedAsync(CancellationToken cancel)
    {
        foreach (var id in await store.DeletedSinceAsync(clock.GetUtcNow() - DeletionHorizon, cancel))
            Forget(id);
    }

    /// <summary>Compares every cached history with the store, so that a loss is reported though nobody asks.</summary>
    public async Task CheckCacheAsync(CancellationToken cancel)
    {
        foreach (var id in cache.Ids)
            await LatestAsync(id, cancel);
    }

    /// <summary>A sale never changes, so any cached history has it.</summary>
    public async Task<Sale> SaleAsync(string id, CancellationToken cancel)
    {
        var history = cache.Find(id)?.History ?? await GetAsync(id, cancel);
        return history.Sale;
    }

    /// <summary>
    /// Returns as soon as there is an event after the given one, or else after a moment, so that the caller can look
    /// around.
    /// </summary>
    public async Task<History> WaitAsync(string id, long afterEvent, CancellationToken cancel)
    {
        var nextChange = StripeOf(id).NextChange;
        var hasNoNews = cache.Find(id)?.History.LastEvent <= afterEvent;
        if (hasNoNews)
        {
            var changeOrTimeout = nextChange.WaitAsync(PollInterval, clock, cancel);
            await changeOrTimeout.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        cancel.ThrowIfCancellationRequested();

        // Many watchers of one auction share one read.
        if (cache.Find(id) is { } cached && clock.GetElapsedTime(cached.ReadAt) < PollInterval)
            return cached.History;
        return await GetAsync(id, cancel);
    }

    /// <summary>Stores a new auction. Null if its request id was used before.</summary>
    public async Task<History?> CreateAsync(Created created, Origin origin, CancellationToken cancel)
    {
        var draft = new Draft(History.None, clock.GetUtcNow(), caller.Find());
        draft.Add(created);
        var isStored = await store.CreateAsync(draft.ToAppend(), origin, cancel);
        return isStored ? Announce(draft.History) : null;
    }

    /// <summary>
    /// Appends, durably, what <paramref name="decide"/> adds to the latest history. It runs again if another replica
    /// was first. If it adds nothing, the call may be the repeat of one whose commit no standby confirmed, so it waits
    /// until the history is durable all the same.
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

    /// <summary>What is known of an auction that the store does not hold.</summary>
    private async Task<IReadOnlyList<string>> FateAsync(string id, CancellationToken cancel)
    {
        if (await store.DeletionAsync(id, cancel) is not { } deletion)
            return await store.WarningsAsync(id, cancel);

        var reason = deletion.Reason is "" ? "" : $": {deletion.Reason}";
        return [$"it was deleted at {deletion.Time.ToDateTimeOffset():u} by {deletion.Actor.Name}{reason}"];
    }

    /// <summary><see cref="History.None"/> if there is no such auction.</summary>
    private async Task<History> LatestAsync(string id, CancellationToken cancel)
    {
        var known = cache.Find(id)?.History ?? History.None;
        var readAt = clock.GetTimestamp();
        if (await store.HeadAsync(id, cancel) != known.Head)
            return await CatchUpAsync(id, cancel).WaitAsync(cancel);

        Remember(known, readAt);
        return known;
    }

    /// <summary>Callers take turns, so the first replays a history and the others find it in the cache.</summary>
    private async Task<History> CatchUpAsync(string id, CancellationToken cancel)
    {
        var turn = StripeOf(id).ReplayTurn;
        await turn.WaitAsync(cancel);
        try
        {
            while (true)
            {
                var known = cache.Find(id)?.History ?? History.None;
                var readAt = clock.GetTimestamp();
                if (await replayer.ContinueAsync(id, known) is { } latest)
                {
                    Remember(latest, readAt);
                    return latest;
                }

                cache.Forget(id);
            }
        }
        finally
        {
            turn.Release();
        }
    }

    /// <summary>Null if the stored history changed meanwhile.</summary>
    private async Task<History?> TryUpdateAsync(
        string id,
        Func<Draft, Task> decide,
        string? owner,
        CancellationToken cancel
    )
    {
        var draft = new Draft(await GetAsync(id, cancel), clock.GetUtcNow(), caller.Find());
        await decide(draft);
        draft.CloseRoundIfComplete();
        if (draft.IsEmpty)
        {
            // A lease's owner acknowledges nothing to anybody.
            var isSettled = owner is not null || await store.ConfirmAsync(id, draft.Stored.Head, cancel);
            return isSettled ? draft.History : null;
        }

        if (await store.AppendAsync(draft.ToAppend(), owner, cancel))
        {
            ClosedRounds.Add(draft.History.ClosedRounds.Count - draft.Stored.ClosedRounds.Count);
            return Announce(draft.History);
        }

        var latest = await GetAsync(id, cancel);
        if (latest.Head != draft.Stored.Head)
            return null;
        if (owner is null)
            throw WentBack();
        throw new OperationCanceledException("The lease has passed to another replica.");
    }

    private Stripe StripeOf(string id) => stripes[(uint)id.GetHashCode(StringComparison.Ordinal) % StripeCount];

    private void Remember(History history, long readAt)
    {
        if (history.LastEvent > 0)
            cache.Remember(history, readAt);
    }

    private History Announce(History history)
    {
        Remember(history, clock.GetTimestamp());
        StripeOf(history.Id).SignalChange();
        Changed?.Invoke(history);
        return history;
    }

    /// <summary>The locks and the signal that the auctions with one hash share, so that none needs its own.</summary>
    private sealed class Stripe
    {
        private TaskCompletionSource change = NewSignal();

        public SemaphoreSlim Turn { get; } = new(1);

        public SemaphoreSlim ReplayTurn { get; } = new(1);

        public Task NextChange => change.Task;

        public void SignalChange() => Interlocked.Exchange(ref change, NewSignal()).SetResult();

        private static TaskCompletionSource NewSignal() => new(TaskCreationOptions.RunContinuationsAsynchronously);
    }
}

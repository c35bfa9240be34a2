using Ica.Orchestrator.Auctions;
using Microsoft.Extensions.Caching.Memory;

namespace Ica.Orchestrator.Storage;

/// <param name="ReadAt">The timestamp at which it was last known to be the latest.</param>
internal sealed record Cached(History History, long ReadAt);

/// <summary>The most recently used histories that fit a number of bytes, and always at least one.</summary>
internal sealed class HistoryCache(long mostBytes) : IDisposable
{
    private const double ShareEvictedWhenFull = 0.5;

    // How long an unused history stays. Nobody comes back to a simulated auction.
    private static readonly TimeSpan LiveLife = TimeSpan.FromMinutes(10);
    private static readonly TimeSpan SimulatedLife = TimeSpan.FromSeconds(10);

    private readonly Lock gate = new();

    // At a limit of its own, MemoryCache would refuse the new entry, and a large history would be replayed per call.
    private readonly MemoryCache cache = new(
        new MemoryCacheOptions { SizeLimit = long.MaxValue, TrackStatistics = true }
    );

    public IReadOnlyList<string> Ids => [.. cache.Keys.Cast<string>()];

    private long Bytes => cache.GetCurrentStatistics()!.CurrentEstimatedSize!.Value;

    public Cached? Find(string id) => cache.Get<Cached>(id);

    /// <summary>Caches a history, unless a longer one is cached.</summary>
    public void Remember(History history, long readAt)
    {
        lock (gate)
        {
            if (Find(history.Id)?.History.LastEvent > history.LastEvent)
                return;

            var life = history.Sale.IsLive ? LiveLife : SimulatedLife;
            var options = new MemoryCacheEntryOptions { Size = history.Bytes, SlidingExpiration = life };
            cache.Set(history.Id, new Cached(history, readAt), options);
            while (Bytes > mostBytes && cache.Count > 1)
                cache.Compact(ShareEvictedWhenFull);
        }
    }

    public void Forget(string id) => cache.Remove(id);

    public void Dispose() => cache.Dispose();
}

using System.Diagnostics;
using System.Threading.RateLimiting;

namespace Ica.Hosting;

/// <summary>
/// A job's own core, and any others while nobody wants them. The last jobs of a round would otherwise leave cores idle.
/// Results must not depend on which thread does which item.
/// </summary>
internal sealed class JobCores(ConcurrencyLimiter? limiter)
{
    private long borrowedTicks;

    /// <summary>No help: the calling thread does everything.</summary>
    public static JobCores OwnOnly => new(null);

    internal double BorrowedSeconds => TimeSpan.FromTicks(borrowedTicks).TotalSeconds;

    public void ForEach<T>(IReadOnlyList<T> items, Action<T> work)
    {
        var (helpers, taken) = (new List<Task>(), -1);
        try
        {
            for (int k; (k = Interlocked.Increment(ref taken)) < items.Count; )
            {
                if (k + 1 < items.Count && limiter?.AttemptAcquire() is { IsAcquired: true } core)
                    helpers.Add(Task.Run(() => Help(core)));
                work(items[k]);
            }
        }
        finally
        {
            Interlocked.Exchange(ref taken, items.Count);
            Task.WhenAll(helpers).GetAwaiter().GetResult();
        }

        void Help(RateLimitLease core)
        {
            var start = Stopwatch.GetTimestamp();
            using (core)
            {
                for (
                    int k;
                    limiter!.GetStatistics()!.CurrentQueuedCount == 0
                        && (k = Interlocked.Increment(ref taken)) < items.Count;

                )
                    work(items[k]);
            }

            Interlocked.Add(ref borrowedTicks, Stopwatch.GetElapsedTime(start).Ticks);
        }
    }
}

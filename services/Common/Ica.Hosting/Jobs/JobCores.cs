using System.Diagnostics;
using System.Threading.RateLimiting;

namespace Ica.Hosting;

/// <summary>
/// A job's own core, and any others while nobody wants them. The last jobs of a round would otherwise leave cores
/// idle. Results must not depend on which thread does which item.
/// </summary>
internal sealed class JobCores(ConcurrencyLimiter? limiter)
{
    private readonly Lock borrowing = new();
    private readonly HashSet<RateLimitLease> borrowed = [];
    private ConcurrencyLimiter? lender = limiter;
    private long borrowedTicks;

    /// <summary>No help: the calling thread does everything.</summary>
    public static JobCores OwnOnly => new(null);

    internal double BorrowedSeconds => TimeSpan.FromTicks(borrowedTicks).TotalSeconds;

    public void ForEach<T>(IReadOnlyList<T> items, Action<T> work)
    {
        var cursor = new Cursor(items.Count);
        var helpers = new List<Task>();
        try
        {
            while (cursor.TryTake(out var index))
            {
                var isMoreLeft = index + 1 < items.Count;
                if (isMoreLeft && TryBorrow() is { } core)
                    helpers.Add(Task.Run(() => Help(core, cursor, items, work)));

                work(items[index]);
            }
        }
        finally
        {
            // After a failure the helpers take nothing more, but they finish the items that they hold.
            cursor.SkipRest();
            Task.WhenAll(helpers).GetAwaiter().GetResult();
        }
    }

    /// <summary>Gives back all borrowed cores, though their work goes on, and borrows elsewhere from now on.</summary>
    internal void BorrowFrom(ConcurrencyLimiter? other)
    {
        lock (borrowing)
        {
            lender = other;
            foreach (var core in borrowed)
                core.Dispose();
            borrowed.Clear();
        }
    }

    private RateLimitLease? TryBorrow()
    {
        lock (borrowing)
        {
            if (lender?.AttemptAcquire() is not { IsAcquired: true } core)
                return null;

            borrowed.Add(core);
            return core;
        }
    }

    private void GiveBack(RateLimitLease core)
    {
        lock (borrowing)
        {
            if (borrowed.Remove(core))
                core.Dispose();
        }
    }

    /// <summary>Works on a borrowed core, and gives it back as soon as another job waits.</summary>
    private void Help<T>(RateLimitLease core, Cursor cursor, IReadOnlyList<T> items, Action<T> work)
    {
        var start = Stopwatch.GetTimestamp();
        try
        {
            while (!IsAnotherJobWaiting() && cursor.TryTake(out var index))
                work(items[index]);
        }
        finally
        {
            GiveBack(core);
        }

        Interlocked.Add(ref borrowedTicks, Stopwatch.GetElapsedTime(start).Ticks);
    }

    private bool IsAnotherJobWaiting() => lender?.GetStatistics()!.CurrentQueuedCount > 0;

    /// <summary>Hands out each index once, to whichever thread asks first.</summary>
    private sealed class Cursor(int count)
    {
        private int lastTaken = -1;

        public bool TryTake(out int index)
        {
            index = Interlocked.Increment(ref lastTaken);
            return index < count;
        }

        public void SkipRest() => Interlocked.Exchange(ref lastTaken, count);
    }
}

using System.Diagnostics;
using System.Diagnostics.Metrics;
using System.Threading.RateLimiting;
using Grpc.Core;

namespace Ica.Hosting;

/// <summary>Runs as many jobs as there are cores, queues a few, and refuses the rest at once so that a retry finds an idle replica.</summary>
internal sealed class Workers(Settings settings) : IDisposable
{
    private static readonly UpDownCounter<int> Depth = Telemetry.Meter.CreateUpDownCounter<int>(
        "ica.queue.depth",
        description: "Jobs waiting for a core"
    );
    private static readonly UpDownCounter<int> Running = Telemetry.Meter.CreateUpDownCounter<int>(
        "ica.queue.running",
        description: "Jobs on a core"
    );
    private static readonly Counter<int> Refusals = Telemetry.Meter.CreateCounter<int>(
        "ica.queue.refusals",
        description: "Jobs refused"
    );

    private readonly ConcurrencyLimiter limiter = new(
        new() { PermitLimit = settings.Workers, QueueLimit = settings.QueueLength }
    );
    private double typicalSeconds = 0.02;

    /// <summary>Identifies this process in replies.</summary>
    public string Replica { get; } = $"{Environment.MachineName}/{Environment.ProcessId}";

    /// <summary>The job's result, and the core time that it took.</summary>
    public async Task<(T Result, double Seconds)> RunAsync<T>(
        string name,
        Func<JobCores, T> job,
        CancellationToken cancel
    )
    {
        using var core = await WaitAsync(cancel);
        if (!core.IsAcquired)
            throw Refuse();

        using var span = Telemetry.Traces.StartActivity(name);
        var (clock, cores) = (Stopwatch.StartNew(), new JobCores(limiter));
        Running.Add(1);
        try
        {
            return await Task.Run(() => (job(cores), clock.Elapsed.TotalSeconds + cores.BorrowedSeconds), cancel);
        }
        finally
        {
            Running.Add(-1);
            typicalSeconds += 0.1 * (clock.Elapsed.TotalSeconds - typicalSeconds);
        }
    }

    /// <summary>Jobs run on the thread pool, so it gets a thread for each on top of those for probes, pings and refusals.</summary>
    internal static void ReserveThreads(Settings settings)
    {
        ThreadPool.GetMinThreads(out var threads, out var completions);
        ThreadPool.SetMinThreads(Math.Max(threads, settings.Workers + Environment.ProcessorCount + 2), completions);
    }

    public void Dispose() => limiter.Dispose();

    /// <summary>The refusal that a job would get now. Asking before its request is read keeps refusals cheap.</summary>
    internal RpcException? RefuseIfFull() =>
        limiter.GetStatistics() is { CurrentAvailablePermits: 0 } now && now.CurrentQueuedCount >= settings.QueueLength
            ? Refuse()
            : null;

    private RpcException Refuse()
    {
        Refusals.Add(1);
        return Errors.Busy(
            "every core is busy and the queue is full",
            TimeSpan.FromSeconds(Math.Clamp(typicalSeconds, 0.005, 1))
        );
    }

    private async ValueTask<RateLimitLease> WaitAsync(CancellationToken cancel)
    {
        Depth.Add(1);
        try
        {
            return await limiter.AcquireAsync(1, cancel);
        }
        finally
        {
            Depth.Add(-1);
        }
    }
}

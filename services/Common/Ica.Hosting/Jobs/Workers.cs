using System.Diagnostics;
using System.Diagnostics.Metrics;
using System.Threading.RateLimiting;
using Grpc.Core;

namespace Ica.Hosting;

/// <summary>
/// Runs as many jobs as there are cores, queues a few, and refuses the rest at once so that a retry finds an idle
/// replica.
/// </summary>
internal sealed class Workers(Settings settings) : IDisposable
{
    // A refused caller is told to wait as long as a typical job takes: a moving average, within these bounds.
    private const double ShortestRetrySeconds = 0.005;
    private const double LongestRetrySeconds = 1;
    private const double FirstGuessSeconds = 0.02;
    private const double LatestJobWeight = 0.1;

    private const int SpareThreads = 2;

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
    private double typicalSeconds = FirstGuessSeconds;

    /// <summary>Identifies this process in replies.</summary>
    public string Replica { get; } = $"{Environment.MachineName}/{Environment.ProcessId}";

    /// <summary>The job's result, and the core time that it took.</summary>
    public async Task<(T Result, double Seconds)> RunAsync<T>(
        string name,
        Func<JobCores, T> job,
        CancellationToken cancel
    )
    {
        using var core = await WaitForCoreAsync(cancel);
        if (!core.IsAcquired)
            throw Refuse();

        using var span = Telemetry.Traces.StartActivity(name);
        var clock = Stopwatch.StartNew();
        var cores = new JobCores(limiter);
        Running.Add(1);
        try
        {
            return await Task.Run(RunTimed, cancel);
        }
        finally
        {
            Running.Add(-1);
            typicalSeconds += LatestJobWeight * (clock.Elapsed.TotalSeconds - typicalSeconds);
        }

        (T Result, double Seconds) RunTimed()
        {
            var result = job(cores);
            return (result, clock.Elapsed.TotalSeconds + cores.BorrowedSeconds);
        }
    }

    /// <summary>
    /// Jobs run on the thread pool, so it gets a thread for each on top of those for probes, pings and refusals.
    /// </summary>
    internal static void ReserveThreads(Settings settings)
    {
        var neededThreads = settings.Workers + Environment.ProcessorCount + SpareThreads;
        ThreadPool.GetMinThreads(out var threads, out var completionThreads);
        ThreadPool.SetMinThreads(Math.Max(threads, neededThreads), completionThreads);
    }

    public void Dispose() => limiter.Dispose();

    /// <summary>The refusal that a job would get now. Asking before its request is read keeps refusals cheap.</summary>
    internal RpcException? RefuseIfFull()
    {
        var load = limiter.GetStatistics();
        var isFull = load is { CurrentAvailablePermits: 0 } && load.CurrentQueuedCount >= settings.QueueLength;
        return isFull ? Refuse() : null;
    }

    private RpcException Refuse()
    {
        Refusals.Add(1);
        var retrySeconds = Math.Clamp(typicalSeconds, ShortestRetrySeconds, LongestRetrySeconds);
        return Errors.Busy("every core is busy and the queue is full", TimeSpan.FromSeconds(retrySeconds));
    }

    private async ValueTask<RateLimitLease> WaitForCoreAsync(CancellationToken cancel)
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

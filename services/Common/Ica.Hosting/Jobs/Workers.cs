using System.Diagnostics;
using System.Diagnostics.Metrics;
using System.Threading.RateLimiting;
using Grpc.Core;

namespace Ica.Hosting;

/// <summary>
/// Runs as many jobs as there are cores, queues a few, and refuses the rest at once so that a retry finds an idle
/// replica. A job that may take hours holds its core only at first.
/// </summary>
internal sealed class Workers(Settings settings) : IDisposable
{
    // A refused caller is told to wait as long as a typical job takes: a moving average, within these bounds.
    private const double ShortestRetrySeconds = 0.005;
    private const double LongestRetrySeconds = 1;
    private const double FirstGuessSeconds = 0.02;
    private const double LatestJobWeight = 0.1;

    private const int SpareThreads = 2;
    private const int LongJobsPerCore = 4;

    /// <summary>How long a long job may keep others waiting.</summary>
    private static readonly TimeSpan FirstTurn = TimeSpan.FromSeconds(1);

    /// <summary>Each attempt takes a turn from the queue.</summary>
    private static readonly TimeSpan PauseOfRefusedLongJob = TimeSpan.FromSeconds(20);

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
    private readonly ConcurrencyLimiter longJobs = new(new() { PermitLimit = LongJobsPerCore * settings.Workers });

    /// <summary>The further threads that all long jobs may borrow between them.</summary>
    private readonly ConcurrencyLimiter? longJobHelpers =
        settings.Workers > 1 ? new(new() { PermitLimit = settings.Workers - 1 }) : null;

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
    /// Runs a job that may take hours. After its first turn it leaves its core to the queue, and goes on beside the
    /// other jobs on a thread of its own. If too many do so already, it is stopped and refused instead.
    /// </summary>
    /// <param name="isUrgent">Whether it goes on however many others do. Such a job must end soon by itself.</param>
    public async Task<(T Result, double Seconds)> RunLongAsync<T>(
        string name,
        Func<JobCores, CancellationToken, T> job,
        bool isUrgent,
        CancellationToken cancel
    )
    {
        using var core = await WaitForCoreAsync(cancel);
        if (!core.IsAcquired)
            throw Refuse();

        using var span = Telemetry.Traces.StartActivity(name);
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        var cores = new JobCores(limiter);
        var running = Task.Factory.StartNew(RunTimed, cancel, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        if (await running.EndsWithinAsync(FirstTurn))
            return await running;

        using var place = longJobs.AttemptAcquire();
        if (!place.IsAcquired && !isUrgent)
        {
            await stop.CancelAsync();
            await running.EndsWithinAsync(Timeout.InfiniteTimeSpan);
            Refusals.Add(1);
            throw Errors.Busy("too many long jobs are running", PauseOfRefusedLongJob);
        }

        cores.BorrowFrom(longJobHelpers);
        core.Dispose();
        return await running;

        (T Result, double Seconds) RunTimed()
        {
            var clock = Stopwatch.StartNew();
            Running.Add(1);
            try
            {
                var result = job(cores, stop.Token);
                return (result, clock.Elapsed.TotalSeconds + cores.BorrowedSeconds);
            }
            finally
            {
                Running.Add(-1);
            }
        }
    }

    /// <summary>
    /// Jobs and long jobs' helpers run on the thread pool, so it gets a thread for each on top of those for probes,
    /// pings and refusals.
    /// </summary>
    internal static void ReserveThreads(Settings settings)
    {
        var neededThreads = 2 * settings.Workers + Environment.ProcessorCount + SpareThreads;
        ThreadPool.GetMinThreads(out var threads, out var completionThreads);
        ThreadPool.SetMinThreads(Math.Max(threads, neededThreads), completionThreads);
    }

    public void Dispose()
    {
        limiter.Dispose();
        longJobs.Dispose();
        longJobHelpers?.Dispose();
    }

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

using System.Diagnostics;
using Grpc.Core;
using Ica.Hosting;
using MathNet.Numerics.Statistics;

namespace Ica.Cli.Load;

/// <summary>A fixed number of callers or, if <paramref name="Rate"/> is set, a fixed number of arrivals a second.</summary>
/// <param name="CancelShare">The share of calls that are given up after a few milliseconds.</param>
internal sealed record LoadPlan(int Concurrency, double? Rate, double WarmUp, double Duration, double CancelShare = 0);

/// <summary>The calls that ended after the warm-up. A wrong answer counts whenever it comes.</summary>
internal sealed record LoadResult(
    double? Rate,
    int Completed,
    int Refused,
    int Failed,
    int Wrong,
    int Cancelled,
    double PerSecond,
    double P50Ms,
    double P99Ms,
    Dictionary<string, double> Replicas,
    string? FirstError
);

/// <summary>One step of load. It ends by itself: arrivals stop on time, and every call has a deadline.</summary>
internal sealed class LoadTest(Connection connection, Workload workload, LoadPlan plan)
{
    private const int MostInFlight = 5000;
    private static readonly TimeSpan CallLimit = TimeSpan.FromSeconds(30);

    private readonly Stopwatch clock = new();
    private readonly List<double> latencies = [];
    private readonly Dictionary<string, int> replicas = [];
    private readonly Lock tally = new();
    private int refused;
    private int failed;
    private int wrong;
    private int cancelled;
    private int onTime;
    private string? firstError;

    private double Now => clock.Elapsed.TotalSeconds;

    private double End => plan.WarmUp + plan.Duration;

    public async Task<LoadResult> RunAsync(Action<string> progress, CancellationToken cancel)
    {
        clock.Start();
        var load = plan.Rate is { } rate
            ? ArriveAsync(rate, cancel)
            : Task.WhenAll(
                Enumerable.Range(0, plan.Concurrency).Select(_ => Task.Run(() => LoopAsync(cancel), cancel))
            );
        while (await Task.WhenAny(load, Task.Delay(1000, CancellationToken.None)) != load)
        {
            var now = Result();
            progress(
                Now < plan.WarmUp
                    ? "warming up"
                    : $"{Now - plan.WarmUp:F0} s: {now.PerSecond:F1} a second, p50 {now.P50Ms:F0} ms, p99 {now.P99Ms:F0} ms, {now.Refused} refused, {now.Failed} failed, {now.Wrong} wrong"
            );
        }

        await load;
        return Result();
    }

    private LoadResult Result()
    {
        lock (tally)
        {
            var (p50, p99) = latencies.Count == 0 ? (0, 0) : (latencies.Median(), latencies.Percentile(99));
            return new(
                plan.Rate,
                latencies.Count,
                refused,
                failed,
                wrong,
                cancelled,
                onTime / Math.Clamp(Now - plan.WarmUp, 1e-9, plan.Duration),
                p50,
                p99,
                replicas.ToDictionary(entry => entry.Key, entry => (double)entry.Value / latencies.Count),
                firstError
            );
        }
    }

    private async Task LoopAsync(CancellationToken cancel)
    {
        while (Now < End)
            await Task.Delay(await CallAsync(Now, cancel), cancel);
    }

    private async Task ArriveAsync(double rate, CancellationToken cancel)
    {
        var calls = new List<Task>();
        for (var k = 0L; k / rate < End; k++)
        {
            var planned = k / rate;
            if (planned > Now)
                await Task.Delay(TimeSpan.FromMilliseconds(Math.Ceiling(1000 * Math.Max(0, planned - Now))), cancel);
            if (calls.Count >= MostInFlight)
                calls.RemoveAll(call => call.IsCompletedSuccessfully);
            if (calls.Count < MostInFlight)
                calls.Add(Task.Run(() => CallAsync(planned, cancel), cancel));
            else
                Count(() =>
                    (failed, firstError) = (failed + 1, firstError ?? $"more than {MostInFlight} calls in flight")
                );
        }

        await Task.WhenAll(calls);
    }

    /// <summary>Latency counts from the planned start, so a slow server cannot hide the calls that it held up. Gives how long to back off.</summary>
    private async Task<TimeSpan> CallAsync(double planned, CancellationToken cancel)
    {
        var rng = new Rng(Random.Shared.NextInt64());
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        if (rng.Uniform() < plan.CancelShare)
            patience.CancelAfter(1 + rng.Below(50));
        try
        {
            var (replica, right) = await workload.CallAsync(
                connection,
                rng,
                new(deadline: DateTime.UtcNow + CallLimit, cancellationToken: patience.Token)
            );
            if (!right)
                Interlocked.Increment(ref wrong);
            Count(() =>
            {
                latencies.Add(1000 * Math.Max(0, Now - planned));
                (replicas[replica], onTime) = (replicas.GetValueOrDefault(replica) + 1, onTime + (Now <= End ? 1 : 0));
            });
        }
        catch (InputException)
        {
            Interlocked.Increment(ref wrong); // The answer was not even well formed.
        }
        catch (RpcException) when (patience.IsCancellationRequested)
        {
            cancel.ThrowIfCancellationRequested();
            Count(() => cancelled++);
        }
        catch (RpcException e) when (Errors.RetryHint(e) is { } hint)
        {
            Count(() => refused++);
            return hint;
        }
        catch (RpcException e)
        {
            Count(() => (failed, firstError) = (failed + 1, firstError ?? $"{e.StatusCode}: {e.Status.Detail}"));
            return TimeSpan.FromMilliseconds(100);
        }

        return TimeSpan.Zero;
    }

    private void Count(Action count)
    {
        lock (tally)
        {
            if (Now >= plan.WarmUp)
                count();
        }
    }
}

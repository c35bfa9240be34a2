using System.Diagnostics;
using Grpc.Core;
using Ica.Hosting;

namespace Ica.Cli.Load;

/// <summary>One step of load. It ends by itself: arrivals stop on time, and every call has a deadline.</summary>
internal sealed class LoadTest
{
    public static readonly TimeSpan CallLimit = TimeSpan.FromSeconds(30);

    private const int LatestCancelMs = 50;

    private static readonly TimeSpan ProgressInterval = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan PauseAfterFailure = TimeSpan.FromMilliseconds(100);

    private readonly Connection connection;
    private readonly Workload workload;
    private readonly LoadPlan plan;
    private readonly Stopwatch clock = new();
    private readonly LoadTally tally;

    public LoadTest(Connection connection, Workload workload, LoadPlan plan)
    {
        this.connection = connection;
        this.workload = workload;
        this.plan = plan;
        tally = new LoadTally(plan, clock);
    }

    private double Now => clock.Elapsed.TotalSeconds;

    public async Task<LoadResult> RunAsync(Action<string> progress, CancellationToken cancel)
    {
        clock.Start();
        var load = plan.Rate is { } rate ? ArriveAtRateAsync(rate, cancel) : RunCallersAsync(cancel);
        while (await Task.WhenAny(load, Task.Delay(ProgressInterval, CancellationToken.None)) != load)
            progress(DescribeProgress());

        await load;
        return tally.Result();
    }

    private string DescribeProgress()
    {
        if (Now < plan.WarmUp)
            return "warming up";

        var soFar = tally.Result();
        var speed = $"{soFar.PerSecond:F1} a second, p50 {soFar.P50Ms:F0} ms, p99 {soFar.P99Ms:F0} ms";
        var trouble = $"{soFar.Refused} refused, {soFar.Failed} failed, {soFar.Wrong} wrong";
        return $"{Now - plan.WarmUp:F0} s: {speed}, {trouble}";
    }

    private Task RunCallersAsync(CancellationToken cancel)
    {
        var callers = Enumerable
            .Range(0, plan.Concurrency)
            .Select(_ => Task.Run(() => KeepCallingAsync(cancel), cancel));
        return Task.WhenAll(callers);
    }

    private async Task KeepCallingAsync(CancellationToken cancel)
    {
        while (Now < plan.End)
        {
            var pause = await CallAsync(plannedStart: Now, cancel);
            await Task.Delay(pause, cancel);
        }
    }

    private async Task ArriveAtRateAsync(double rate, CancellationToken cancel)
    {
        var calls = new List<Task>();
        for (var arrival = 0L; arrival / rate < plan.End; arrival++)
        {
            var plannedStart = arrival / rate;
            if (plannedStart > Now)
                await Task.Delay(TimeUntil(plannedStart), cancel);

            if (calls.Count >= LoadPlan.MostInFlight)
                calls.RemoveAll(call => call.IsCompletedSuccessfully);

            if (calls.Count < LoadPlan.MostInFlight)
                calls.Add(Task.Run(() => CallAsync(plannedStart, cancel), cancel));
            else
                tally.AddFailed($"more than {LoadPlan.MostInFlight} calls in flight");
        }

        await Task.WhenAll(calls);
    }

    /// <summary>Rounded up, because a delay drops any fraction of a millisecond.</summary>
    private TimeSpan TimeUntil(double second)
    {
        var milliseconds = TimeSpan.MillisecondsPerSecond * Math.Max(0, second - Now);
        return TimeSpan.FromMilliseconds(Math.Ceiling(milliseconds));
    }

    /// <summary>Makes one call and counts it. Gives how long its caller should back off.</summary>
    private async Task<TimeSpan> CallAsync(double plannedStart, CancellationToken cancel)
    {
        var rng = new Rng(Random.Shared.NextInt64());
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        if (rng.Uniform() < plan.CancelShare)
            patience.CancelAfter(1 + rng.Below(LatestCancelMs));

        try
        {
            var options = new CallOptions(deadline: DateTime.UtcNow + CallLimit, cancellationToken: patience.Token);
            var answer = await workload.CallAsync(connection, rng, options);
            if (!answer.IsRight)
                tally.AddWrong();
            tally.AddCompleted(answer.Replica, plannedStart);
        }
        catch (InputException)
        {
            // The answer was not even well formed.
            tally.AddWrong();
        }
        catch (RpcException) when (patience.IsCancellationRequested)
        {
            cancel.ThrowIfCancellationRequested();
            tally.AddCancelled();
        }
        catch (RpcException error)
        {
            return CountAndBackOff(error);
        }

        return TimeSpan.Zero;
    }

    private TimeSpan CountAndBackOff(RpcException error)
    {
        if (Errors.RetryHint(error) is { } hint)
        {
            tally.AddRefused();
            return hint;
        }

        tally.AddFailed($"{error.StatusCode}: {error.Status.Detail}");
        return PauseAfterFailure;
    }
}

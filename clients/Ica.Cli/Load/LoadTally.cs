using System.Diagnostics;
using MathNet.Numerics.Statistics;

namespace Ica.Cli.Load;

/// <summary>Counts how the calls of one step end. During the warm-up, only wrong answers count.</summary>
internal sealed class LoadTally(LoadPlan plan, Stopwatch clock)
{
    private const int TailPercentile = 99;

    /// <summary>Keeps the rate from a division by zero while nothing has been counted.</summary>
    private const double LeastCountedSeconds = 1e-9;

    private readonly Lock counting = new();
    private readonly List<double> latenciesMs = [];
    private readonly Dictionary<string, int> callsByReplica = [];
    private int completedBeforeEnd;
    private int refused;
    private int failed;
    private int wrong;
    private int cancelled;
    private string? firstError;

    private double Now => clock.Elapsed.TotalSeconds;

    private bool IsWarmingUp => Now < plan.WarmUp;

    /// <summary>Latency counts from the planned start, so a slow server cannot hide the calls it held up.</summary>
    public void AddCompleted(string replica, double plannedStart)
    {
        lock (counting)
        {
            if (IsWarmingUp)
                return;

            latenciesMs.Add(TimeSpan.MillisecondsPerSecond * Math.Max(0, Now - plannedStart));
            callsByReplica[replica] = callsByReplica.GetValueOrDefault(replica) + 1;
            if (Now <= plan.End)
                completedBeforeEnd++;
        }
    }

    public void AddFailed(string error)
    {
        lock (counting)
        {
            if (IsWarmingUp)
                return;

            failed++;
            firstError ??= error;
        }
    }

    public void AddRefused() => CountAfterWarmUp(ref refused);

    public void AddCancelled() => CountAfterWarmUp(ref cancelled);

    public void AddWrong() => Interlocked.Increment(ref wrong);

    public LoadResult Result()
    {
        lock (counting)
        {
            var completed = latenciesMs.Count;
            var countedSeconds = Math.Clamp(Now - plan.WarmUp, LeastCountedSeconds, plan.Duration);
            return new LoadResult(
                plan.Rate,
                completed,
                refused,
                failed,
                wrong,
                cancelled,
                PerSecond: completedBeforeEnd / countedSeconds,
                P50Ms: completed == 0 ? 0 : latenciesMs.Median(),
                P99Ms: completed == 0 ? 0 : latenciesMs.Percentile(TailPercentile),
                Replicas: callsByReplica.ToDictionary(entry => entry.Key, entry => (double)entry.Value / completed),
                firstError
            );
        }
    }

    private void CountAfterWarmUp(ref int count)
    {
        lock (counting)
        {
            if (!IsWarmingUp)
                count++;
        }
    }
}

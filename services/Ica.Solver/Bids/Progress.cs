using System.Diagnostics;

namespace Ica.Solver.Bids;

/// <summary>Passes on what a solve has found so far, a few times a second at most.</summary>
internal sealed class Progress(Action<Selection> observer)
{
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(250);

    private long? lastReport;

    public void Report(Func<Selection> bestSoFar)
    {
        if (lastReport is { } last && Stopwatch.GetElapsedTime(last) < Interval)
            return;

        lastReport = Stopwatch.GetTimestamp();
        observer(bestSoFar());
    }
}

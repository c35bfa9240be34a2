using System.Diagnostics;

namespace Ica.Solver.Problems;

/// <summary>A problem's time limit, which ends a solve with a result, and the caller's cancellation, which ends it with none.</summary>
internal sealed class Budget : IDisposable
{
    private readonly CancellationToken cancel;
    private readonly CancellationTokenSource source;
    private readonly TimeSpan? limit;
    private readonly Stopwatch clock = Stopwatch.StartNew();

    public Budget(TimeSpan? limit, CancellationToken cancel)
    {
        (this.limit, this.cancel, source) = (limit, cancel, CancellationTokenSource.CreateLinkedTokenSource(cancel));
        if (limit is { } span)
            source.CancelAfter(span);
    }

    /// <summary>Fires for either reason. For work that has nothing to show until it is done.</summary>
    public CancellationToken Token => source.Token;

    public TimeSpan? Left => limit - clock.Elapsed;

    public bool IsSpent
    {
        get
        {
            cancel.ThrowIfCancellationRequested();
            return source.IsCancellationRequested || Left <= TimeSpan.Zero;
        }
    }

    /// <summary>Runs a native solve. The interrupt is repeated, because one that comes before the solver has started is lost.</summary>
    public T Interrupting<T>(Action interrupt, Func<T> solve)
    {
        Timer? timer = null;
        try
        {
            using var registration = Token.Register(() => timer = new(_ => interrupt(), null, 0, 20));
            return solve();
        }
        finally
        {
            timer?.DisposeAsync().AsTask().Wait(CancellationToken.None); // No interrupt may outlive the solver.
            cancel.ThrowIfCancellationRequested();
        }
    }

    public void Dispose() => source.Dispose();
}

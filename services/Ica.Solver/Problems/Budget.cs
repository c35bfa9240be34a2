using System.Diagnostics;

namespace Ica.Solver.Problems;

/// <summary>
/// A problem's time limit, which ends a solve with a result, and the caller's cancellation, which ends it with none.
/// </summary>
internal sealed class Budget : IDisposable
{
    private const int MillisecondsBetweenInterrupts = 20;

    private readonly CancellationToken cancel;
    private readonly CancellationTokenSource limitOrCancel;
    private readonly TimeSpan? limit;
    private readonly Stopwatch clock = Stopwatch.StartNew();

    public Budget(TimeSpan? limit, CancellationToken cancel)
    {
        this.limit = limit;
        this.cancel = cancel;
        limitOrCancel = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        if (limit is { } span)
            limitOrCancel.CancelAfter(span);
    }

    /// <summary>Fires for either reason. For work that has nothing to show until it is done.</summary>
    public CancellationToken Token => limitOrCancel.Token;

    /// <summary>
    /// Hears of better allocations and bounds while XOR bids are solved, on the solving thread and a few times a second
    /// at most. The solve's result is not repeated here.
    /// </summary>
    public Action<Problem, Solution>? Observer { get; init; }

    public TimeSpan? Left => limit - clock.Elapsed;

    /// <summary>Whether the time is up. Throws if the caller has cancelled.</summary>
    public bool IsSpent
    {
        get
        {
            cancel.ThrowIfCancellationRequested();
            return limitOrCancel.IsCancellationRequested || Left <= TimeSpan.Zero;
        }
    }

    /// <summary>The work's result, or null if the time limit cut it short.</summary>
    public T? InTime<T>(Func<T?> work)
        where T : class
    {
        try
        {
            return work();
        }
        catch (OperationCanceledException) when (Token.IsCancellationRequested)
        {
            cancel.ThrowIfCancellationRequested();
            return null;
        }
    }

    /// <summary>
    /// Runs a native solve. The interrupt is repeated, because one that comes before the solver has started is lost.
    /// </summary>
    public T Interrupting<T>(Action interrupt, Func<T> solve)
    {
        Timer? interrupts = null;
        try
        {
            using var registration = Token.Register(StartInterrupting);
            return solve();
        }
        finally
        {
            // No interrupt may outlive the solver.
            interrupts?.DisposeAsync().AsTask().Wait(CancellationToken.None);
            cancel.ThrowIfCancellationRequested();
        }

        void StartInterrupting()
        {
            interrupts = new Timer(_ => interrupt(), state: null, dueTime: 0, MillisecondsBetweenInterrupts);
        }
    }

    public void Dispose() => limitOrCancel.Dispose();
}

namespace Ica.Benchmarks;

/// <summary>Cancels when this process has used some more CPU time, however long that takes on a shared core.</summary>
internal sealed class CpuLimit : IDisposable
{
    private const int PollMilliseconds = 50;

    private readonly TimeSpan start = Environment.CpuUsage.TotalTime;
    private readonly CancellationTokenSource spent = new();
    private readonly Timer poll;

    public CpuLimit(int seconds) => poll = new(_ => CancelBeyond(seconds), state: null, dueTime: 0, PollMilliseconds);

    public CancellationToken Token => spent.Token;

    public double UsedSeconds => (Environment.CpuUsage.TotalTime - start).TotalSeconds;

    public void Dispose()
    {
        // No poll may outlive the token's source.
        poll.DisposeAsync().AsTask().Wait();
        spent.Dispose();
    }

    private void CancelBeyond(int seconds)
    {
        if (UsedSeconds >= seconds)
            spent.Cancel();
    }
}

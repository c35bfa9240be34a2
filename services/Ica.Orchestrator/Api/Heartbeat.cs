namespace Ica.Orchestrator.Api;

/// <summary>
/// Shows a watcher that its stream is alive. The beats keep to a timer of their own, so they tell nothing of when
/// events happen.
/// </summary>
internal sealed class Heartbeat : IDisposable
{
    private const int MostSeconds = 3600;

    private readonly PeriodicTimer timer;
    private Task nextTick;

    /// <param name="seconds">The time between beats, as the watcher asked for it; 0 for none.</param>
    public Heartbeat(int seconds)
    {
        Require.InRange(seconds, 0, MostSeconds, "heartbeat_seconds");
        timer = new PeriodicTimer(seconds == 0 ? Timeout.InfiniteTimeSpan : TimeSpan.FromSeconds(seconds));
        nextTick = timer.WaitForNextTickAsync().AsTask();
    }

    /// <summary>Gives the result of a wait, and beats whenever it is time until then.</summary>
    public async Task<T> DuringAsync<T>(Task<T> wait, Func<Task> beat)
    {
        while (await Task.WhenAny(wait, nextTick) != wait)
        {
            nextTick = timer.WaitForNextTickAsync().AsTask();
            await beat();
        }

        return await wait;
    }

    public void Dispose() => timer.Dispose();
}

namespace Ica.Hosting;

internal static class Waiting
{
    /// <summary>Waits for a task, but no longer than given. Its failure stays with the task.</summary>
    public static async Task<bool> EndsWithinAsync(this Task task, TimeSpan time)
    {
        await task.WaitAsync(time).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return task.IsCompleted;
    }
}

using CsCheck;
using Grpc.Core;

namespace Ica.Tests.Support;

internal static class Verify
{
    private const ulong SeedOfAllCases = 20_200_207;

    private static readonly TimeSpan PollingInterval = TimeSpan.FromMilliseconds(50);

    /// <summary>The tolerance is relative for large numbers, and absolute for those below 1.</summary>
    public static void Close(double expected, double actual, double relative = 1e-9)
    {
        var tolerance = relative * Math.Max(1, Math.Abs(expected));
        Assert.Equal(expected, actual, tolerance);
    }

    /// <summary>Holds a property for many random cases, the same in every run. A failure names its seed.</summary>
    public static void ForAll(int cases, Action<Rng> property)
    {
        var source = new PCG(1, SeedOfAllCases);
        for (var tried = 0; tried < cases; tried++)
        {
            var seed = Gen.Long.Generate(source, null, out _);
            try
            {
                property(new Rng(seed));
            }
            catch (Exception failure)
            {
                throw new InvalidOperationException($"The property fails for new Rng({seed}).", failure);
            }
        }
    }

    public static async Task<RpcException> FailsAsync(StatusCode code, Func<Task> call)
    {
        var error = await Assert.ThrowsAsync<RpcException>(call);
        Assert.True(code == error.StatusCode, $"Expected {code}, but got {error.Status}");
        return error;
    }

    /// <summary>Waits for a condition. The limit only keeps a broken test from hanging.</summary>
    public static async Task EventuallyAsync(Func<Task<bool>> condition, int seconds = 90)
    {
        var giveUpAt = DateTime.UtcNow.AddSeconds(seconds);
        while (!await condition())
        {
            Assert.True(DateTime.UtcNow < giveUpAt, "The condition never held.");
            await Task.Delay(PollingInterval);
        }
    }
}

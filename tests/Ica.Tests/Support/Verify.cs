using CsCheck;
using Grpc.Core;

namespace Ica.Tests.Support;

internal static class Verify
{
    public static void Close(double expected, double actual, double relative = 1e-9) =>
        Assert.Equal(expected, actual, relative * Math.Max(1, Math.Abs(expected)));

    /// <summary>Holds a property for many random cases, the same ones in every run. A failure names the case's seed.</summary>
    public static void ForAll(int cases, Action<Rng> property)
    {
        var source = new PCG(1, 20_200_207);
        for (var k = 0; k < cases; k++)
        {
            var seed = Gen.Long.Generate(source, null, out _);
            try
            {
                property(new(seed));
            }
            catch (Exception e)
            {
                throw new InvalidOperationException($"The property fails for new Rng({seed}).", e);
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
        for (var end = DateTime.UtcNow.AddSeconds(seconds); !await condition(); await Task.Delay(50))
            Assert.True(DateTime.UtcNow < end, "The condition never held.");
    }
}

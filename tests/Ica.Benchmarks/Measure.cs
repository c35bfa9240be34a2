using System.Diagnostics;

namespace Ica.Benchmarks;

internal static class Measure
{
    public static (T Result, double Seconds) Once<T>(Func<T> work)
    {
        var clock = Stopwatch.StartNew();
        return (work(), clock.Elapsed.TotalSeconds);
    }

    /// <summary>The median of several runs, after one to warm up.</summary>
    public static double Median<T>(int runs, Func<T> work)
    {
        work();
        return Enumerable.Range(0, runs).Select(_ => Once(work).Seconds).Order().ElementAt(runs / 2);
    }

    public static void Row(params object[] cells) => Console.WriteLine($"| {string.Join(" | ", cells)} |");

    public static V1.AuctionSpec Paper(V1.Domain domain, long seed) =>
        new()
        {
            Simulation = new()
            {
                Domain = domain,
                Variant = V1.Variant.Legacy,
                Seed = seed,
            },
        };
}

using System.Diagnostics;

namespace Ica.Benchmarks;

internal sealed record Timed<T>(T Result, double Seconds);

/// <summary>What all benchmarks share: a stopwatch, a row of output, and the paper's auction.</summary>
internal static class Measure
{
    /// <summary>The first seed of the reported results. Lower ones were used for tuning.</summary>
    public const int FirstSeed = 101;

    private const double MillisecondsPerSecond = 1000;

    public static Timed<T> Once<T>(Func<T> work)
    {
        var clock = Stopwatch.StartNew();
        var result = work();
        return new(result, clock.Elapsed.TotalSeconds);
    }

    /// <summary>The median seconds of several runs, after one to warm up.</summary>
    public static double Median<T>(int runs, Func<T> work)
    {
        work();
        var seconds = Enumerable.Range(0, runs).Select(_ => Once(work).Seconds);
        return seconds.Order().ElementAt(runs / 2);
    }

    public static double Milliseconds(double seconds) => MillisecondsPerSecond * seconds;

    /// <summary>Prints one row of a Markdown table.</summary>
    public static void Row(params object[] cells) => Console.WriteLine($"| {string.Join(" | ", cells)} |");

    /// <summary>The auction of Weissteiner and Seuken (2020), which the defaults give on the legacy variant.</summary>
    public static V1.AuctionSpec Paper(V1.Domain domain, long seed)
    {
        var instance = new V1.Instance
        {
            Domain = domain,
            Variant = V1.Variant.Legacy,
            Seed = seed,
        };
        return new() { Simulation = instance };
    }
}

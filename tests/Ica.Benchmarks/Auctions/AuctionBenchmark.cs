namespace Ica.Benchmarks;

/// <summary>
/// Whole auctions through `ica serve`, pinned to one core and to two. The servers take turns, so that a slow moment
/// hits all alike. Virtual cores differ in speed, so the time on one core is the mean of both.
/// </summary>
internal sealed class AuctionBenchmark(Server onFirstCore, Server onSecondCore, Server onBothCores)
{
    private const int Seeds = 3;
    private const int WarmUpAuctions = 2;
    private const int WarmUpSeed = 100;

    public static async Task RunAsync()
    {
        Measure.Row(
            "Domain",
            "One core",
            "Two cores",
            "Ratio",
            "Outside trainer and solver",
            "Peak resident",
            "Per problem",
            "Per iteration"
        );

        using var onFirstCore = await Server.StartAsync(Cores.First);
        using var onSecondCore = await Server.StartAsync(Cores.Second);
        using var onBothCores = await Server.StartAsync(Cores.Both);
        var benchmark = new AuctionBenchmark(onFirstCore, onSecondCore, onBothCores);

        await benchmark.WarmUpAsync();
        await benchmark.MeasureAsync(V1.Domain.Gsvm);
        await benchmark.MeasureAsync(V1.Domain.Lsvm);
    }

    private async Task WarmUpAsync()
    {
        for (var auction = 0; auction < WarmUpAuctions; auction++)
        {
            foreach (var server in new[] { onFirstCore, onSecondCore, onBothCores })
                await AuctionTimes.WarmUpAsync(server, Measure.Paper(V1.Domain.Lsvm, WarmUpSeed));
        }
    }

    private async Task MeasureAsync(V1.Domain domain)
    {
        var oneCore = new AuctionTimes();
        var twoCores = new AuctionTimes();
        foreach (var seed in Enumerable.Range(Measure.FirstSeed, Seeds))
        {
            await oneCore.RunAsync(onFirstCore, Measure.Paper(domain, seed));
            await twoCores.RunAsync(onBothCores, Measure.Paper(domain, seed));
            await oneCore.RunAsync(onSecondCore, Measure.Paper(domain, seed));
        }

        var overheadShare = 1 - oneCore.ComputingSeconds / oneCore.Seconds;
        Measure.Row(
            domain.Spelling(),
            $"{oneCore.Seconds:F2} s",
            $"{twoCores.Seconds:F2} s",
            $"{oneCore.Seconds / twoCores.Seconds:F2}",
            $"{overheadShare:P1}",
            $"{onBothCores.PeakResidentMegabytes()} MB",
            $"{oneCore.MillisecondsPerProblem:F0} ms",
            $"{oneCore.MillisecondsPerIteration:F0} ms"
        );
    }
}

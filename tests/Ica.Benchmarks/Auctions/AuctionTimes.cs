using System.Diagnostics;
using Ica.Cli;

namespace Ica.Benchmarks;

/// <summary>Runs simulated auctions, and keeps the mean of their times.</summary>
internal sealed class AuctionTimes
{
    private readonly List<Timed<V1.Timing>> runs = [];

    /// <summary>By the clock on the wall.</summary>
    public double Seconds => runs.Average(run => run.Seconds);

    /// <summary>In the trainer and the solver.</summary>
    public double ComputingSeconds => runs.Average(run => run.Result.SolvingSeconds + run.Result.TrainingSeconds);

    public double MillisecondsPerProblem => Measure.Milliseconds(SolvingSeconds) / Problems;

    /// <summary>An iteration is one economy's training and solve.</summary>
    public double MillisecondsPerIteration => Measure.Milliseconds(ComputingSeconds) / Problems;

    private double SolvingSeconds => runs.Average(run => run.Result.SolvingSeconds);

    private double Problems => runs.Average(run => run.Result.Problems);

    /// <summary>Runs an auction only so that the server compiles its code.</summary>
    public static Task WarmUpAsync(Server server, V1.AuctionSpec spec) => new AuctionTimes().RunAsync(server, spec);

    public async Task RunAsync(Server server, V1.AuctionSpec spec)
    {
        await using var connection = server.Connect();

        var clock = Stopwatch.StartNew();
        var auction = await SimulatedAuction.RunAsync(
            connection,
            spec,
            "",
            false,
            Console.Error.WriteLine,
            (_, _) => { },
            default
        );
        runs.Add(new(auction.Timing, clock.Elapsed.TotalSeconds));
    }
}

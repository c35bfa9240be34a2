using System.Diagnostics;
using Ica.Cli;
using Ica.Cli.Load;
using Ica.Solver.Problems;

namespace Ica.Benchmarks;

/// <summary>
/// Solves a second: by direct calls, on one replica, on one that is flooded, and on two. Each replica has one core.
/// The alternatives take turns in short spells, and on each core in turn, so that a slow moment or a slow core hits
/// all alike.
/// </summary>
internal sealed class LoadBenchmark(SolverWorkload workload)
{
    private const int TurnsPerCore = 2;
    private const double SpellSeconds = 3;
    private const double SettlingSeconds = 0.5;
    private const int CallersForOneReplica = 3;
    private const int CallersForTwoReplicas = 8;
    private const int FloodTimesCapacity = 10;

    // Warming up compiles the code of direct calls, of answers and of refusals.
    private const int WarmUpPasses = 8;
    private static readonly LoadPlan WarmUpOfAnswers = new(Concurrency: 6, Rate: null, WarmUp: 0, Duration: 6);
    private static readonly LoadPlan WarmUpOfRefusals = new(Concurrency: 0, Rate: 700, WarmUp: 0, Duration: 12);

    private readonly List<double> directRates = [];
    private readonly List<LoadResult> oneReplica = [];
    private readonly List<LoadResult> floodedReplica = [];
    private readonly List<LoadResult> twoReplicas = [];

    public static async Task RunAsync()
    {
        var workload = (SolverWorkload)await Workload.PrepareAsync(false, "lsvm", default);
        using var firstServer = await Server.StartSolverAsync(Cores.First);
        using var secondServer = await Server.StartSolverAsync(Cores.Second);
        await using var first = firstServer.Connect();
        await using var second = secondServer.Connect();
        await using var both = Connection.To($"{firstServer.Address},{secondServer.Address}", null);

        var benchmark = new LoadBenchmark(workload);
        await benchmark.WarmUpAsync(both);
        for (var turn = 0; turn < TurnsPerCore; turn++)
        {
            await benchmark.MeasureOneCoreAsync(first, replicasCore: Cores.First, otherCore: Cores.Second);
            await benchmark.MeasureTwoCoresAsync(both);
            await benchmark.MeasureOneCoreAsync(second, replicasCore: Cores.Second, otherCore: Cores.First);
            await benchmark.MeasureTwoCoresAsync(both);
        }

        benchmark.Print();
    }

    private async Task WarmUpAsync(Connection replicas)
    {
        await OfferAsync(replicas, WarmUpOfAnswers);
        await OfferAsync(replicas, WarmUpOfRefusals);
        for (var pass = 0; pass < WarmUpPasses; pass++)
            SolveAllDirectly();
    }

    private async Task MeasureOneCoreAsync(Connection replica, string replicasCore, string otherCore)
    {
        await Cores.PinThisProcessAsync(replicasCore);
        directRates.Add(DirectSolvesPerSecond());

        // While one replica is measured, the load tester keeps off its core.
        await Cores.PinThisProcessAsync(otherCore);
        var atCapacity = await OfferAsync(replica, SpellOfCallers(CallersForOneReplica));
        oneReplica.Add(atCapacity);

        var flooded = await OfferAsync(replica, SpellOfArrivals(FloodTimesCapacity * atCapacity.PerSecond));
        floodedReplica.Add(flooded);
    }

    private async Task MeasureTwoCoresAsync(Connection replicas)
    {
        await Cores.PinThisProcessAsync(Cores.Both);
        twoReplicas.Add(await OfferAsync(replicas, SpellOfCallers(CallersForTwoReplicas)));
    }

    private double DirectSolvesPerSecond()
    {
        var clock = Stopwatch.StartNew();
        var solved = 0;
        while (clock.Elapsed.TotalSeconds < SpellSeconds)
            solved += SolveAllDirectly();
        return solved / clock.Elapsed.TotalSeconds;
    }

    /// <summary>Gives the number of requests solved.</summary>
    private int SolveAllDirectly() =>
        workload.Requests.Count(request => Solving.Run(request, default).Solutions.Count > 0);

    private Task<LoadResult> OfferAsync(Connection replicas, LoadPlan plan) =>
        new LoadTest(replicas, workload, plan).RunAsync(_ => { }, default);

    private static LoadPlan SpellOfCallers(int callers) => new(callers, Rate: null, SettlingSeconds, SpellSeconds);

    private static LoadPlan SpellOfArrivals(double perSecond) =>
        new(Concurrency: 0, perSecond, SettlingSeconds, SpellSeconds);

    private void Print()
    {
        var directRate = directRates.Average();
        var peakRate = oneReplica.Average(result => result.PerSecond);

        Measure.Row("Load", "Solves a second", "Ratio", "Refused", "Failed", "Wrong");
        Measure.Row("direct calls, one thread", $"{directRate:F1}", "", "", "", "");
        Row("one replica, against direct calls", oneReplica, directRate);
        Row("two replicas, against one", twoReplicas, peakRate);
        Row("one replica at ten times its capacity, against its peak", floodedReplica, peakRate);
    }

    private static void Row(string name, List<LoadResult> spells, double baselineRate)
    {
        var rate = spells.Average(spell => spell.PerSecond);
        Measure.Row(
            name,
            $"{rate:F1}",
            $"{rate / baselineRate:F2}",
            spells.Sum(spell => spell.Refused),
            spells.Sum(spell => spell.Failed),
            spells.Sum(spell => spell.Wrong)
        );
    }
}

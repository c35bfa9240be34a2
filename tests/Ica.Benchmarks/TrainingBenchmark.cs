using Ica.Cli.Load;
using Ica.Trainer.Jobs;

namespace Ica.Benchmarks;

/// <summary>The two engines on the regional bidders' [32, 32] networks, with the reports of a real auction.</summary>
internal static class TrainingBenchmark
{
    private const int Seed = 101;
    private const int RegionalLayerWidth = 32;

    // The slower the engine, the fewer the runs.
    private const int SimdRuns = 5;
    private const int TorchAloneRuns = 3;
    private const int TorchStackedRuns = 1;

    public static async Task RunAsync()
    {
        Measure.Row("Networks", "simd", "torch, alone", "torch, stacked", "alone / simd", "stacked / simd");
        await CompareEnginesAsync(V1.Domain.Gsvm);
        await CompareEnginesAsync(V1.Domain.Lsvm);
    }

    private static async Task CompareEnginesAsync(V1.Domain domain)
    {
        var recording = await Recording.OfAsync(Measure.Paper(domain, Seed), default);
        var catalogue = recording.Trainings[0].Catalogue;
        var allJobs = recording.Trainings.SelectMany(training => training.Jobs);
        V1.TrainingJob[] jobs = [.. allJobs.Where(job => job.Settings.HiddenLayers[0] == RegionalLayerWidth)];

        var simd = MillisecondsPerNetwork(catalogue, V1.Engine.Simd, jobs, SimdRuns);
        var alone = MillisecondsPerNetwork(catalogue, V1.Engine.Torch, jobs[..1], TorchAloneRuns);
        var stacked = MillisecondsPerNetwork(catalogue, V1.Engine.Torch, jobs, TorchStackedRuns);

        Measure.Row(
            $"{domain.Spelling()}, {jobs.Length}",
            $"{simd:F1} ms",
            $"{alone:F0} ms",
            $"{stacked:F1} ms",
            $"{alone / simd:F0}",
            $"{stacked / simd:F1}"
        );
    }

    private static double MillisecondsPerNetwork(
        V1.Catalogue catalogue,
        V1.Engine engine,
        V1.TrainingJob[] jobs,
        int runs
    )
    {
        var request = new V1.TrainRequest
        {
            Catalogue = catalogue,
            Engine = engine,
            Jobs = { jobs },
        };
        var seconds = Measure.Median(runs, () => Training.Run(request, default));
        return TimeSpan.MillisecondsPerSecond * seconds / jobs.Length;
    }
}

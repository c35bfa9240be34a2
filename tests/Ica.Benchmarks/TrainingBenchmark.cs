using Ica.Cli.Load;
using Ica.Trainer;

namespace Ica.Benchmarks;

/// <summary>The two engines on the regional bidders' [32, 32] networks, with the final reports of a real auction.</summary>
internal static class TrainingBenchmark
{
    public static async Task RunAsync()
    {
        Measure.Row("Networks", "simd", "torch, alone", "torch, stacked", "alone / simd", "stacked / simd");
        foreach (var domain in new[] { V1.Domain.Gsvm, V1.Domain.Lsvm })
        {
            var trainings = (await Recording.OfAsync(Measure.Paper(domain, 101), default)).Trainings;
            V1.TrainingJob[] jobs =
            [
                .. trainings.SelectMany(training => training.Jobs).Where(job => job.Settings.HiddenLayers[0] == 32),
            ];
            var (simd, alone, stacked) = (
                Time(V1.Engine.Simd, jobs, 5),
                Time(V1.Engine.Torch, jobs[..1], 3),
                Time(V1.Engine.Torch, jobs, 1)
            );
            Measure.Row(
                $"{domain.Spelling()}, {jobs.Length}",
                $"{1000 * simd:F1} ms",
                $"{1000 * alone:F0} ms",
                $"{1000 * stacked:F1} ms",
                $"{alone / simd:F0}",
                $"{stacked / simd:F1}"
            );

            double Time(V1.Engine engine, V1.TrainingJob[] some, int runs) => Measure.Median(runs, () => Training.Run(
                        new()
                        {
                            Catalogue = trainings[0].Catalogue,
                            Engine = engine,
                            Jobs = { some },
                        },
                        default
                    )) / some.Length;
        }
    }
}

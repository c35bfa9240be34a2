using Ica.Cli.Load;

namespace Ica.Benchmarks;

/// <summary>A solver's memory under a long mixed load, in which some calls are cancelled.</summary>
internal static class SoakBenchmark
{
    private const int MinutesAfterWarmUp = 10;

    /// <summary>Memory is sampled every second, and each minute reports the mean of its last samples.</summary>
    private const int ReportedSamples = 20;

    private static readonly LoadPlan OneMinute = new(
        Concurrency: 3,
        Rate: null,
        WarmUp: 0,
        Duration: 60,
        CancelShare: 0.1
    );

    public static async Task RunAsync()
    {
        var workload = await Workload.PrepareAsync(false, "mixed", default);
        using var server = await Server.StartSolverAsync(Cores.First);
        await using var connection = server.Connect();

        Measure.Row("Minute", "Resident MB", "Completed", "Cancelled", "Failed", "Wrong");
        for (var minute = 0; minute <= MinutesAfterWarmUp; minute++)
        {
            var megabytes = new List<double>();
            var load = new LoadTest(connection, workload, OneMinute);
            var result = await load.RunAsync(_ => megabytes.Add(server.ResidentMegabytes()), default);

            Measure.Row(
                minute == 0 ? "warm-up" : minute,
                $"{megabytes.TakeLast(ReportedSamples).Average():F0}",
                result.Completed,
                result.Cancelled,
                result.Failed,
                result.Wrong
            );
        }
    }
}

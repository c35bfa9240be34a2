using System.Diagnostics;
using Ica.Cli;
using Ica.Cli.Load;
using Ica.Solver.Problems;

namespace Ica.Benchmarks;

/// <summary>Solver replicas of one core each, on loopback.</summary>
internal static class LoadBenchmarks
{
    private static readonly string[] OnlySolver = ["--only", "solver"];

    /// <summary>The alternatives take turns in short spells, and on each core in turn, so that a slow moment or a slow core hits all alike.</summary>
    public static async Task TierAsync()
    {
        const double Spell = 3;
        var workload = (SolverWorkload)await Workload.PrepareAsync(false, "lsvm", default);
        using Server first = await Server.StartAsync("0", OnlySolver),
            second = await Server.StartAsync("1", OnlySolver);
        await using Connection onFirst = Connection.To(first.Address, null),
            onSecond = Connection.To(second.Address, null),
            two = Connection.To($"{first.Address},{second.Address}", null);
        await new LoadTest(two, workload, new(6, null, 0, 6)).RunAsync(_ => { }, default);
        await new LoadTest(two, workload, new(0, 700, 0, 12)).RunAsync(_ => { }, default); // Refusals need compiling too.
        for (var pass = 0; pass < 8; pass++)
            _ = workload.Requests.Count(request => Solving.Run(request, default).Solutions.Count > 0);

        var (direct, single, pair, flood) = (
            new List<double>(),
            new List<LoadResult>(),
            new List<LoadResult>(),
            new List<LoadResult>()
        );
        for (var turn = 0; turn < 4; turn++)
        {
            var one = turn % 2 == 0 ? onFirst : onSecond;
            await PinAsync($"{turn % 2}");
            var (clock, solved) = (Stopwatch.StartNew(), 0);
            while (clock.Elapsed.TotalSeconds < Spell)
                solved += workload.Requests.Count(request => Solving.Run(request, default).Solutions.Count > 0);
            direct.Add(solved / clock.Elapsed.TotalSeconds);

            // While one replica is measured, the load tester keeps off its core.
            await PinAsync($"{1 - turn % 2}");
            single.Add(await RunAsync(one, 3, null));
            flood.Add(await RunAsync(one, 0, 10 * single[^1].PerSecond));
            await PinAsync("0,1");
            pair.Add(await RunAsync(two, 8, null));
        }

        var peak = single.Average(result => result.PerSecond);
        Measure.Row("Load", "Solves a second", "Ratio", "Refused", "Failed", "Wrong");
        Measure.Row("direct calls, one thread", $"{direct.Average():F1}", "", "", "", "");
        Row("one replica, against direct calls", single, direct.Average());
        Row("two replicas, against one", pair, peak);
        Row("one replica at ten times its capacity, against its peak", flood, peak);

        Task<LoadResult> RunAsync(Connection to, int callers, double? rate) =>
            new LoadTest(to, workload, new(callers, rate, 0.5, Spell)).RunAsync(_ => { }, default);

        static async Task PinAsync(string cores)
        {
            using var taskset = Process.Start(
                new ProcessStartInfo("taskset", ["-a", "-p", "-c", cores, $"{Environment.ProcessId}"])
                {
                    RedirectStandardOutput = true,
                }
            )!;
            await taskset.WaitForExitAsync();
        }

        static void Row(string name, List<LoadResult> results, double against) =>
            Measure.Row(
                name,
                $"{results.Average(r => r.PerSecond):F1}",
                $"{results.Average(r => r.PerSecond) / against:F2}",
                results.Sum(r => r.Refused),
                results.Sum(r => r.Failed),
                results.Sum(r => r.Wrong)
            );
    }

    /// <summary>One minute of warm-up, then ten. Memory is the mean of a sample every second.</summary>
    public static async Task SoakAsync()
    {
        var workload = await Workload.PrepareAsync(false, "mixed", default);
        using var server = await Server.StartAsync("0", OnlySolver);
        await using var connection = Connection.To(server.Address, null);
        Measure.Row("Minute", "Resident MB", "Completed", "Cancelled", "Failed", "Wrong");
        for (var minute = 0; minute <= 10; minute++)
        {
            var samples = new List<double>();
            var result = await new LoadTest(connection, workload, new(3, null, 0, 60, CancelShare: 0.1)).RunAsync(
                _ => samples.Add(server.Memory().Now >> 20),
                default
            );
            Measure.Row(
                minute == 0 ? "warm-up" : minute,
                $"{samples.TakeLast(20).Average():F0}",
                result.Completed,
                result.Cancelled,
                result.Failed,
                result.Wrong
            );
        }
    }
}

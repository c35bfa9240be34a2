using System.CommandLine;
using Ica.Cli.Load;
using Ica.Reports;

namespace Ica.Cli.Commands;

internal static class LoadTestCommands
{
    public static Command Build(Terminal terminal) =>
        new("loadtest", "Measure what a tier takes, with real auction problems.")
        {
            Build(terminal, "solver"),
            Build(terminal, "trainer"),
        };

    private static LeafCommand Build(Terminal terminal, string tier)
    {
        var command = new LeafCommand(
            tier,
            $"Load the {tier} tier, and check every answer.",
            $"ica loadtest {tier} --server http://127.0.0.1:5000 --scenario lsvm --concurrency 4 --duration 10"
        );
        var server = new ServerOptions(
            command,
            "Required. Give several with commas, or a DNS name for all its addresses."
        );
        var scenario = command.Option<string>(
            "--scenario",
            $"{string.Join(", ", Workload.Scenarios)}, or a folder of saved problems. Default: lsvm.",
            "NAME"
        );
        var concurrency = command.Option<int?>(
            "--concurrency",
            "Callers that each wait for their answer. Default: 4.",
            "N"
        );
        var rate = command.Option<double?>(
            "--rate",
            "Arrivals a second, whatever the answers do. With --ramp, the first rate.",
            "N"
        );
        var ramp = command.Option<double?>(
            "--ramp",
            "Find the highest rate at which p99 stays within this and nothing is refused.",
            "MILLISECONDS"
        );
        var duration = command.Option<double?>(
            "--duration",
            "The length of the test, or of each step of a ramp. Default: 10.",
            "SECONDS"
        );
        var warmUp = command.Option<double?>(
            "--warm-up",
            "Load that comes first and is not counted. Default: 2.",
            "SECONDS"
        );
        var cancelShare = command.Option<double?>(
            "--cancel-share",
            "The share of calls to cancel in flight, from 0 to 1.",
            "SHARE"
        );
        var plot = command.Option<string>("--plot", "Write latency against load to this SVG file.", "FILE");
        var json = command.JsonFlag();
        command.Does(async cancel =>
        {
            Require.That(server.Server is not null, "--server", "is required: a load test has no default target");
            Require.That(
                concurrency() is null || (rate() ?? ramp()) is null,
                "--concurrency",
                "cannot go with --rate or --ramp"
            );
            var plan = new LoadPlan(
                Require.InRange(concurrency() ?? 4, 1, 5000, "--concurrency"),
                rate() is { } given ? Require.InRange(given, 0.01, 100_000, "--rate") : null,
                Require.InRange(warmUp() ?? 2, 0, 3600, "--warm-up"),
                Require.InRange(duration() ?? 10, 0.1, 86_400, "--duration"),
                Require.InRange(cancelShare() ?? 0, 0, 1, "--cancel-share")
            );
            var target = ramp() is { } limit ? Require.InRange(limit, 1, 30_000, "--ramp") : (double?)null;
            await using var connection = server.Connect();
            terminal.Progress("preparing problems");
            var workload = await Workload.PrepareAsync(tier == "trainer", scenario() ?? "lsvm", cancel);

            Task<LoadResult> StepAsync(LoadPlan step) =>
                new LoadTest(connection, workload, step).RunAsync(terminal.Progress, cancel);
            var steps = target is null ? [await StepAsync(plan)] : await RampAsync(plan, target.Value, StepAsync);
            var best = target is null ? steps[0] : steps.LastOrDefault(step => Meets(step, target.Value));
            Print(terminal, steps, best, json());
            if (plot() is { } file)
                await File.WriteAllTextAsync(file, Plot(steps).Svg, cancel);
            if (steps.Sum(step => step.Wrong) is > 0 and var wrong)
                throw new FailureException($"{wrong} answers were wrong");
            if (steps.All(step => step.Completed == 0))
                throw new FailureException($"no call completed. {steps[0].FirstError}");
            if (best is null)
                throw new FailureException("no rate met the latency target");
        });
        return command;
    }

    private static bool Meets(LoadResult step, double target) =>
        step is { Completed: > 0, Refused: 0, Failed: 0 } && step.P99Ms <= target;

    /// <summary>Doubles the rate until it is too high, then halves the interval.</summary>
    private static async Task<LoadResult[]> RampAsync(
        LoadPlan plan,
        double target,
        Func<LoadPlan, Task<LoadResult>> run
    )
    {
        var (steps, good, bad) = (new List<LoadResult>(), 0.0, double.PositiveInfinity);
        for (
            var rate = plan.Rate ?? 8;
            steps.Count < 16 && bad > 1.15 * good && rate is >= 0.5 and <= 100_000;
            rate = double.IsFinite(bad) ? (good + bad) / 2 : 2 * rate
        )
        {
            steps.Add(await run(plan with { Rate = rate }));
            (good, bad) = Meets(steps[^1], target) ? (rate, bad) : (good, rate);
        }

        return [.. steps.OrderBy(step => step.Rate)];
    }

    private static void Print(Terminal terminal, LoadResult[] steps, LoadResult? best, bool json)
    {
        var shown = best ?? steps[0];
        if (json)
        {
            var result = System.Text.Json.JsonSerializer.SerializeToNode(shown, Terminal.JsonOptions)!;
            result["steps"] = System.Text.Json.JsonSerializer.SerializeToNode(steps, Terminal.JsonOptions);
            terminal.Json(result);
            return;
        }

        terminal.Table(
            [">Offered", ">Per second", ">p50 ms", ">p99 ms", ">Completed", ">Refused", ">Failed", ">Wrong"],
            steps.Select(step =>
                new[]
                {
                    $"{step.Rate:F1}",
                    $"{step.PerSecond:F1}",
                    $"{step.P50Ms:F1}",
                    $"{step.P99Ms:F1}",
                    $"{step.Completed}",
                    $"{step.Refused}",
                    $"{step.Failed}",
                    $"{step.Wrong}",
                }
            )
        );
        if (steps.Length > 1 && best is not null)
            terminal.Line($"Highest rate within the target: {best.Rate:F1} a second");
        foreach (var (replica, share) in shown.Replicas.OrderBy(entry => entry.Key, StringComparer.Ordinal))
            terminal.Line($"Replica {replica} served {100 * share:F1}%");
        if (shown.FirstError is { } error)
            terminal.Say($"First failure: {error}");
    }

    private static Chart Plot(LoadResult[] steps) =>
        Chart.Draw("Latency against load", "Calls a second", "Milliseconds", plot =>
        {
            double[] load = [.. steps.Select(step => step.Rate ?? step.PerSecond)];
            plot.Add.Scatter(load, steps.Select(step => step.P50Ms).ToArray()).LegendText = "p50";
            plot.Add.Scatter(load, steps.Select(step => step.P99Ms).ToArray()).LegendText = "p99";
        });
}

using System.Text.Json;
using Ica.Cli.Load;
using Ica.Reports;

namespace Ica.Cli.Commands.LoadTests;

/// <summary>The steps of a load test as a table, as JSON, and as a plot.</summary>
internal static class LoadReport
{
    private const int Percent = 100;

    private static readonly string[] Headers =
    [
        ">Offered",
        ">Per second",
        ">p50 ms",
        ">p99 ms",
        ">Completed",
        ">Refused",
        ">Failed",
        ">Wrong",
    ];

    /// <param name="best">Null if no step of a ramp met its target.</param>
    public static void Print(Terminal terminal, LoadResult[] steps, LoadResult? best, bool json)
    {
        var headline = best ?? steps[0];
        if (json)
        {
            var document = JsonSerializer.SerializeToNode(headline, Terminal.JsonOptions)!;
            document["steps"] = JsonSerializer.SerializeToNode(steps, Terminal.JsonOptions);
            terminal.Json(document);
            return;
        }

        terminal.Table(Headers, steps.Select(Row));
        if (steps.Length > 1 && best is not null)
            terminal.Line($"Highest rate within the target: {best.Rate:F1} a second");

        foreach (var (replica, share) in headline.Replicas.OrderBy(entry => entry.Key, StringComparer.Ordinal))
            terminal.Line($"Replica {replica} served {Percent * share:F1}%");

        if (headline.FirstError is { } error)
            terminal.Say($"First failure: {error}");
    }

    public static Chart Plot(LoadResult[] steps) =>
        Chart.Draw("Latency against load", "Calls a second", "Milliseconds", plot => DrawLatencies(plot, steps));

    private static void DrawLatencies(ScottPlot.Plot plot, LoadResult[] steps)
    {
        double[] load = [.. steps.Select(step => step.Rate ?? step.PerSecond)];
        double[] medians = [.. steps.Select(step => step.P50Ms)];
        double[] tails = [.. steps.Select(step => step.P99Ms)];

        plot.Add.Scatter(load, medians).LegendText = "p50";
        plot.Add.Scatter(load, tails).LegendText = "p99";
    }

    private static string[] Row(LoadResult step) =>
        [
            $"{step.Rate:F1}",
            $"{step.PerSecond:F1}",
            $"{step.P50Ms:F1}",
            $"{step.P99Ms:F1}",
            $"{step.Completed}",
            $"{step.Refused}",
            $"{step.Failed}",
            $"{step.Wrong}",
        ];
}

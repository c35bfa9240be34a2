using Ica.Reports;
using ScottPlot;

namespace Ica.Cli.Experiments;

/// <summary>An experiment's figures, one set per task.</summary>
internal static class ResultPlots
{
    public static IEnumerable<Chart> Of(Experiment experiment, Series[] series) =>
        series
            .Where(one => !one.IsSelection)
            .GroupBy(one => one.Task)
            .SelectMany(task =>
                experiment.Kind switch
                {
                    EfficiencyKind => [Histogram(task.Key, [.. task]), Curves(task.Key, [.. task])],
                    PredictionKind => [Predictions(task.Key, [.. task])],
                    _ => new[] { MipTimes(task.Key, [.. task]) },
                }
            );

    private static Chart Histogram(string task, Series[] series) =>
        Chart.Draw($"Efficiency by instance, {task}", "Efficiency %", "Instances", plot =>
        {
            var lowest = Math.Min(99, Math.Floor(100 * series.Min(one => one.Values("efficiency").Min())));
            var width = Math.Ceiling((100 - lowest) / 12 * 4) / 4;
            foreach (var (k, one) in series.Index())
            {
                // The last bin holds exactly the optimal outcomes, as in the paper.
                var bins = one.Values("efficiency").CountBy(value => Math.Ceiling((100 - 100 * value) / width - 1e-7));
                var bars = plot.Add.Bars(
                    bins.Select(bin => new Bar
                        {
                            Position = 100 - width * (bin.Key - 0.1 - 0.8 * (k + 0.5) / series.Length),
                            Size = 0.8 * width / series.Length,
                            Value = bin.Value,
                            FillColor = Chart.Colour(k),
                            LineWidth = 0,
                        })
                        .ToArray()
                );
                bars.LegendText = one.Name;
            }

            plot.Axes.Margins(bottom: 0);
        });

    private static Chart Curves(string task, Series[] series) =>
        Chart.Draw($"Efficiency against queries, {task}", "Queries per bidder", "Mean efficiency %", plot =>
        {
            foreach (var (k, one) in series.Index())
            {
                // A short auction has fewer points; it stays at its last.
                var steps = Enumerable
                    .Range(0, one.Runs.Max(run => run.Points.Length))
                    .Select(step => one.Runs.Select(run => run.Points[Math.Min(step, run.Points.Length - 1)]).ToArray())
                    .ToArray();
                var line = plot.Add.Scatter(
                    steps.Select(points => points.Average(point => point[0])).ToArray(),
                    steps.Select(points => 100 * points.Average(point => point[1])).ToArray(),
                    Chart.Colour(k)
                );
                (line.LegendText, line.LineWidth) = (one.Name, 2);
            }
        });

    private static Chart Predictions(string task, Series[] series) =>
        Chart.Draw($"Predicted against true values, {task}", "True value", "Predicted value", plot =>
        {
            var most = series.Max(one => one.Runs[0].Points.Max(point => point[0]));
            plot.Add.Line(0, 0, most, most).Color = Colors.Gray;
            foreach (var (k, one) in series.Index())
                plot
                    .Add.ScatterPoints(
                        one.Runs[0].Points.Select(point => new Coordinates(point[0], point[1])).ToArray(),
                        Chart.Colour(k)
                    )
                    .LegendText = one.Name;
        });

    private static Chart MipTimes(string task, Series[] series) =>
        Chart.Draw($"MIP run time by architecture, {task}", "", "Seconds", plot =>
        {
            foreach (
                var group in series
                    .SelectMany(
                        (one, k) =>
                            one.Runs.Select((run, r) => (Run: run, X: k + 0.4 * ((r + 0.5) / one.Runs.Length - 0.5)))
                    )
                    .GroupBy(entry => entry.Run.Metrics["timedOut"] > 0)
            )
            {
                var points = plot.Add.ScatterPoints(
                    group.Select(entry => new Coordinates(entry.X, entry.Run.Metrics["seconds"])).ToArray(),
                    Chart.Colour(group.Key ? 3 : 0)
                );
                (points.LegendText, points.MarkerShape, points.MarkerSize) = group.Key
                    ? ("stopped at the time limit", MarkerShape.FilledTriangleUp, 10)
                    : ("solved", MarkerShape.FilledCircle, 8);
            }

            plot.Axes.Bottom.SetTicks(
                [.. series.Select((_, k) => (double)k)],
                [.. series.Select(one => one.Name.Replace("hidden_layers ", "", StringComparison.Ordinal))]
            );
        });
}

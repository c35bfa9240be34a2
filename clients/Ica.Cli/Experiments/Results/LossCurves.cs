using System.Globalization;
using Ica.Cli.Experiments.Studies;
using Ica.Reports;
using ScottPlot;

namespace Ica.Cli.Experiments.Results;

/// <summary>Each arm's mean loss over all tasks, on a logarithmic scale, which tells good arms apart.</summary>
internal static class LossCurves
{
    /// <summary>In percent. The scale has no zero, so a smaller loss is drawn here.</summary>
    private const double SmallestLoss = 0.01;

    private const int EndMarkerSize = 11;

    private static readonly double[] Ticks = [SmallestLoss, 0.03, 0.1, 0.3, 1, 3, 10, 30, 100];

    /// <summary>Means over tasks compare only if every arm has one setting for each of several tasks.</summary>
    public static bool CanCompare(Series[] allSeries)
    {
        var tasks = allSeries.DistinctBy(series => series.Task).Count();
        var arms = allSeries.GroupBy(series => series.Arm);
        return tasks > 1 && arms.All(arm => arm.Count() == tasks && arm.DistinctBy(s => s.Task).Count() == tasks);
    }

    public static Chart Of(Series[] allSeries) =>
        Chart.Draw("Loss against queries, all domains", "Queries per bidder", "Mean loss %", plot =>
            Draw(plot, allSeries)
        );

    private static void Draw(Plot plot, Series[] allSeries)
    {
        foreach (var (index, arm) in allSeries.GroupBy(series => series.Arm).Index())
        {
            var efficiencies = ResultPlots.MeanCurve([.. arm.SelectMany(series => series.Runs)]);
            Coordinates[] losses = [.. efficiencies.Select(LogarithmicLoss)];

            var line = plot.Add.Scatter(losses, Chart.Colour(index));
            line.LegendText = arm.Key.Name;
            line.LineWidth = 2;
            plot.Add.Marker(losses[^1], MarkerShape.FilledCircle, EndMarkerSize, Chart.Colour(index));
        }

        plot.Axes.Left.SetTicks([.. Ticks.Select(Math.Log10)], [.. Ticks.Select(LabelOf)]);
    }

    private static Coordinates LogarithmicLoss(Coordinates efficiency)
    {
        var loss = Column.Percent * (1 - efficiency.Y);
        return new(efficiency.X, Math.Log10(Math.Max(SmallestLoss, loss)));
    }

    private static string LabelOf(double loss)
    {
        var number = loss.ToString(CultureInfo.InvariantCulture);
        return loss > SmallestLoss ? number : $"{number} or less";
    }
}

using Ica.Cli.Experiments.Studies;
using Ica.Reports;
using ScottPlot;

namespace Ica.Cli.Experiments.Results;

/// <summary>An experiment's figures, one set per task, after an overview where there is one.</summary>
internal static class ResultPlots
{
    /// <summary>The share of the space between two settings over which one's runs are spread.</summary>
    private const double StripWidth = 0.4;

    private const double Half = 0.5;

    private static readonly Marker Solved = new("solved", MarkerShape.FilledCircle, Size: 8, Colour: 0);
    private static readonly Marker TimedOut = new(
        "stopped at the time limit",
        MarkerShape.FilledTriangleUp,
        Size: 10,
        Colour: 3
    );

    public static IEnumerable<Chart> Of(Experiment experiment, Series[] allSeries)
    {
        Series[] reported = [.. allSeries.Where(series => !series.IsSelection)];
        var tasks = reported.GroupBy(series => series.Task);
        var charts = tasks.SelectMany(task => ChartsOf(experiment.Study, task.Key, [.. task]));

        var hasOverview = experiment.Study is EfficiencyStudy && LossCurves.CanCompare(reported);
        return hasOverview ? charts.Prepend(LossCurves.Of(reported)) : charts;
    }

    /// <summary>The runs' mean point at each step.</summary>
    public static Coordinates[] MeanCurve(Run[] runs)
    {
        var steps = runs.Max(run => run.Points.Length);
        return [.. Enumerable.Range(0, steps).Select(step => MeanPoint(runs, step))];
    }

    private static Chart[] ChartsOf(Study study, string task, Series[] series) =>
        study switch
        {
            EfficiencyStudy => [EfficiencyHistogram.Of(task, series), EfficiencyCurves(task, series)],
            PredictionStudy => [Predictions(task, series)],
            _ => [MipTimes(task, series)],
        };

    private static Chart EfficiencyCurves(string task, Series[] series) =>
        Chart.Draw($"Efficiency against queries, {task}", "Queries per bidder", "Mean efficiency %", plot =>
            DrawEfficiencyCurves(plot, series)
        );

    private static Chart Predictions(string task, Series[] series) =>
        Chart.Draw($"Predicted against true values, {task}", "True value", "Predicted value", plot =>
            DrawPredictions(plot, series)
        );

    private static Chart MipTimes(string task, Series[] series) =>
        Chart.Draw($"MIP run time by architecture, {task}", "", "Seconds", plot => DrawMipTimes(plot, series));

    private static void DrawEfficiencyCurves(Plot plot, Series[] allSeries)
    {
        foreach (var (index, series) in allSeries.Index())
        {
            var means = MeanCurve(series.Runs);
            double[] queries = [.. means.Select(mean => mean.X)];
            double[] percentages = [.. means.Select(mean => Column.Percent * mean.Y)];

            var line = plot.Add.Scatter(queries, percentages, Chart.Colour(index));
            line.LegendText = series.Name;
            line.LineWidth = 2;
        }
    }

    /// <summary>A short auction has fewer points; it stays at its last.</summary>
    private static Coordinates MeanPoint(Run[] runs, int step)
    {
        Coordinates[] points = [.. runs.Select(run => PointOf(run.Points[Math.Min(step, run.Points.Length - 1)]))];
        return new(points.Average(point => point.X), points.Average(point => point.Y));
    }

    private static void DrawPredictions(Plot plot, Series[] allSeries)
    {
        var highestTrueValue = allSeries.SelectMany(PointsOfFirstSeed).Max(point => point.X);
        var diagonal = plot.Add.Line(0, 0, highestTrueValue, highestTrueValue);
        diagonal.Color = Colors.Gray;

        foreach (var (index, series) in allSeries.Index())
        {
            var scatter = plot.Add.ScatterPoints(PointsOfFirstSeed(series), Chart.Colour(index));
            scatter.LegendText = series.Name;
        }
    }

    private static Coordinates[] PointsOfFirstSeed(Series series) => [.. series.Runs[0].Points.Select(PointOf)];

    private static Coordinates PointOf(double[] pair) => new(pair[0], pair[1]);

    private static void DrawMipTimes(Plot plot, Series[] allSeries)
    {
        var pointsByMarker = allSeries.SelectMany(StripOf).GroupBy(point => point.Marker, point => point.Place);
        foreach (var points in pointsByMarker)
        {
            var marker = points.Key;
            var scatter = plot.Add.ScatterPoints(points.ToArray(), Chart.Colour(marker.Colour));
            scatter.LegendText = marker.Legend;
            scatter.MarkerShape = marker.Shape;
            scatter.MarkerSize = marker.Size;
        }

        var positions = allSeries.Select((_, index) => (double)index);
        var labels = allSeries.Select(series => series.Name.Replace("hidden_layers ", "", StringComparison.Ordinal));
        plot.Axes.Bottom.SetTicks([.. positions], [.. labels]);
    }

    /// <summary>A setting's runs side by side, centred on its position.</summary>
    private static IEnumerable<MarkedPoint> StripOf(Series series, int position)
    {
        foreach (var (index, run) in series.Runs.Index())
        {
            var offset = (index + Half) / series.Runs.Length - Half;
            var place = new Coordinates(position + StripWidth * offset, run.Metrics[MipTimeStudy.Seconds]);
            yield return new(place, run.Metrics[MipTimeStudy.TimedOut] > 0 ? TimedOut : Solved);
        }
    }

    private sealed record Marker(string Legend, MarkerShape Shape, float Size, int Colour);

    private sealed record MarkedPoint(Coordinates Place, Marker Marker);
}

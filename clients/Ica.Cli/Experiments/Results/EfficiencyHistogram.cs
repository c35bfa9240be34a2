using Ica.Cli.Experiments.Studies;
using Ica.Reports;
using ScottPlot;

namespace Ica.Cli.Experiments.Results;

/// <summary>
/// How many instances reach each efficiency. Bins count down from 100%, and bin 0 holds exactly the optimal outcomes,
/// as in the paper.
/// </summary>
internal static class EfficiencyHistogram
{
    private const double Percent = Column.Percent;
    private const double HighestAxisStart = 99;
    private const int MostBins = 12;
    private const int WidthStepsPerPercent = 4;

    // As shares of a bin's width.
    private const double RoundingTolerance = 1e-7;
    private const double Margin = 0.1;
    private const double SpaceForBars = 0.8;

    private const double HalfBar = 0.5;

    public static Chart Of(string task, Series[] series) =>
        Chart.Draw($"Efficiency by instance, {task}", "Efficiency %", "Instances", plot => Draw(plot, series));

    private static void Draw(Plot plot, Series[] allSeries)
    {
        var binWidth = BinWidth(allSeries);
        foreach (var (index, series) in allSeries.Index())
        {
            var counts = series.Values(EfficiencyStudy.Efficiency).CountBy(efficiency => BinOf(efficiency, binWidth));
            Bar[] bars = [.. counts.Select(count => BarOf(count.Key, count.Value, index))];
            plot.Add.Bars(bars).LegendText = series.Name;
        }

        plot.Axes.Margins(bottom: 0);

        Bar BarOf(double bin, int instances, int seriesIndex)
        {
            var placeAmongBars = SpaceForBars * (seriesIndex + HalfBar) / allSeries.Length;
            return new()
            {
                Position = Percent - binWidth * (bin - Margin - placeAmongBars),
                Size = SpaceForBars * binWidth / allSeries.Length,
                Value = instances,
                FillColor = Chart.Colour(seriesIndex),
                LineWidth = 0,
            };
        }
    }

    /// <summary>In percentage points, rounded up to a whole number of steps.</summary>
    private static double BinWidth(Series[] allSeries)
    {
        var lowest = allSeries.Min(series => series.Values(EfficiencyStudy.Efficiency).Min());
        var axisStart = Math.Min(HighestAxisStart, Math.Floor(Percent * lowest));
        var exactWidth = (Percent - axisStart) / MostBins;
        return Math.Ceiling(exactWidth * WidthStepsPerPercent) / WidthStepsPerPercent;
    }

    private static double BinOf(double efficiency, double binWidth)
    {
        var loss = Percent - Percent * efficiency;
        return Math.Ceiling(loss / binWidth - RoundingTolerance);
    }
}

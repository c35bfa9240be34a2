using Ica.Reports;

namespace Ica.Portal.Plots;

/// <summary>A plot for those who cannot see it, or want its numbers.</summary>
internal static class PlotText
{
    public static string Summary(LinePlot plot)
    {
        return string.Join(' ', plot.Lines.Select(Describe).Prepend($"{plot.Title}."));

        string Describe(PlotLine line) =>
            line.Points is [var first, .., var last]
                ? $"{line.Name}: from {InWords(first)} to {InWords(last)}."
                : $"{line.Name}: {InWords(line.Points[0])}.";

        string InWords(RoundValue point) => $"{Format(plot, point.Value)} in round {point.Round}";
    }

    public static TextTable Table(LinePlot plot)
    {
        var columns = plot.Lines.Select(CellsByRound).ToArray();
        string[] headers = ["Round", .. plot.Lines.Select(line => $">{line.Name}")];
        return new($"{plot.Title}, by round", headers, [.. plot.Rounds.Select(Row)]);

        ILookup<int, string> CellsByRound(PlotLine line) =>
            line.Points.ToLookup(point => point.Round, point => Format(plot, point.Value));

        string[] Row(int round) => [$"{round}", .. columns.Select(cells => cells[round].LastOrDefault(""))];
    }

    private static string Format(LinePlot plot, double value) => plot.CountsUnits ? $"{value:N0}" : Money.Format(value);
}

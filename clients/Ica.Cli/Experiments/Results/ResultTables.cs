using Ica.Reports;

namespace Ica.Cli.Experiments;

/// <summary>An experiment's results as tables of text, for the terminal and the report alike.</summary>
internal static class ResultTables
{
    public static IEnumerable<TextTable> Of(Experiment experiment, Series[] series)
    {
        var (reported, selection) = (
            series.Where(one => !one.IsSelection).ToArray(),
            series.Where(one => one.IsSelection).ToArray()
        );
        return
        [
            Means("Means, with standard errors in brackets", experiment.Kind, reported),
            Comparisons(experiment.Kind.Columns[0], reported),
            Means("Selection, on other seeds", experiment.Kind, selection),
        ];
    }

    public static string PValue(double p) =>
        double.IsNaN(p) ? "-"
        : p < 0.001 ? p.ToString("0e0")
        : p.ToString("F3");

    private static TextTable Means(string caption, Kind kind, Series[] series)
    {
        Column[] columns = [.. kind.Columns.Where(column => series.Any(one => one.Values(column.Metric).Length > 0))];
        var rows = series.SelectMany(one =>
            new[]
            {
                (string[])
                    [
                        one.Name,
                        one.Runs.Length.ToString(),
                        .. columns.Select(column => Cell(column, one.Values(column.Metric))),
                    ],
                one.IsSelection || one.Arm.Published.Count == 0
                    ? null
                    :
                    [
                        "  published",
                        "",
                        .. columns.Select(column =>
                            one.Arm.Published.GetValueOrDefault(column.Metric) is { } figure
                                ? $"{figure.Mean}{(figure.Error is { } error ? $" ({error})" : "")}"
                                : ""
                        ),
                    ],
            }
        );
        return new(
            caption,
            ["Setting", ">Seeds", .. columns.Select(column => $">{column.Header}")],
            [.. rows.OfType<string[]>()]
        );
    }

    private static string Cell(Column column, double[] values) =>
        values.Length == 0
            ? ""
            : (values.Average() * column.Factor).ToString(column.Format)
                + (
                    column.WithError && values.Length > 1
                        ? $" ({(Significance.StandardError(values) * column.Factor).ToString(column.Format)})"
                        : ""
                );

    /// <summary>Each series against the first one on the same task.</summary>
    private static TextTable Comparisons(Column column, Series[] series) =>
        new(
            $"Two-sided tests on {column.Header}",
            ["Setting", "Against", ">Difference", ">Welch p", ">Paired p"],
            [
                .. series
                    .GroupBy(one => one.Task)
                    .SelectMany(group =>
                        group
                            .Skip(1)
                            .Select(other =>
                            {
                                var (a, b) = (other.Values(column.Metric), group.First().Values(column.Metric));
                                return new[]
                                {
                                    other.Name,
                                    group.First().Name,
                                    ((a.Average() - b.Average()) * column.Factor).ToString(column.Format),
                                    PValue(Significance.Welch(a, b)),
                                    PValue(Significance.Paired(a, b)),
                                };
                            })
                    ),
            ]
        );
}

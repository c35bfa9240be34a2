using Ica.Cli.Experiments.Studies;
using Ica.Reports;

namespace Ica.Cli.Experiments.Results;

/// <summary>An experiment's results as tables of text, for the terminal and the report alike.</summary>
internal static class ResultTables
{
    private const double SmallestPlainPValue = 0.001;

    /// <summary>The tables that have rows.</summary>
    public static TextTable[] Of(Experiment experiment, Series[] allSeries, PublishedRuns? published)
    {
        Series[] reported = [.. allSeries.Where(series => !series.IsSelection)];
        Series[] selection = [.. allSeries.Where(series => series.IsSelection)];

        List<TextTable> tables =
        [
            Means("Means, with standard errors in brackets", experiment.Study, reported),
            Comparisons(experiment.Study.MainColumn, reported),
            Means("Selection, on other seeds", experiment.Study, selection),
        ];
        if (published is not null)
            tables.Add(published.Compare(allSeries));

        return [.. tables.Where(table => table.Rows.Length > 0)];
    }

    public static string PValue(double probability)
    {
        if (double.IsNaN(probability))
            return "-";

        return probability.ToString(probability < SmallestPlainPValue ? "0e0" : "F3");
    }

    private static TextTable Means(string caption, Study study, Series[] allSeries)
    {
        Column[] columns = [.. study.Columns.Where(column => allSeries.Any(series => series.Has(column.Metric)))];
        string[] headers = ["Setting", ">Seeds", .. columns.Select(column => $">{column.Header}")];

        var rows = new List<string[]>();
        foreach (var series in allSeries)
        {
            var means = columns.Select(column => MeanCell(column, series));
            rows.Add([series.Name, series.Runs.Length.ToString(), .. means]);

            if (!series.IsSelection && series.Arm.Published.Count > 0)
                rows.Add(["  published", "", .. columns.Select(column => PublishedCell(column, series.Arm))]);
        }

        return new(caption, headers, [.. rows]);
    }

    private static string MeanCell(Column column, Series series)
    {
        var values = series.Values(column.Metric);
        if (values.Length == 0)
            return "";

        var mean = column.Show(values.Average());
        var showsError = column.WithError && values.Length > 1;
        return showsError ? $"{mean} ({column.Show(Significance.StandardError(values))})" : mean;
    }

    private static string PublishedCell(Column column, Arm arm)
    {
        if (!arm.Published.TryGetValue(column.Metric, out var published))
            return "";

        return published.StandardError is { } error ? $"{published.Mean} ({error})" : $"{published.Mean}";
    }

    /// <summary>Each series against the first one on the same task.</summary>
    private static TextTable Comparisons(Column column, Series[] allSeries)
    {
        var rows = new List<string[]>();
        foreach (var task in allSeries.GroupBy(series => series.Task))
        {
            var baseline = task.First();
            rows.AddRange(task.Skip(1).Select(series => Comparison(column, series, baseline)));
        }

        string[] headers = ["Setting", "Against", ">Difference", ">Welch p", ">Paired p"];
        return new($"Two-sided tests on {column.Header}", headers, [.. rows]);
    }

    private static string[] Comparison(Column column, Series series, Series baseline)
    {
        var values = series.Values(column.Metric);
        var baselineValues = baseline.Values(column.Metric);

        var difference = values.Average() - baselineValues.Average();
        var welch = Significance.Welch(values, baselineValues);
        var paired = Significance.Paired(values, baselineValues);
        return [series.Name, baseline.Name, column.Show(difference), PValue(welch), PValue(paired)];
    }
}

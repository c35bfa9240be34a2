using System.Text.Json;
using Ica.Files;
using Ica.Hosting;
using Ica.Reports;

namespace Ica.Cli.Experiments.Results;

internal sealed record ExperimentResult(Experiment Experiment, Series[] Series, TextTable[] Tables);

/// <summary>Writes results.csv, results.json and report.html.</summary>
internal static class ResultFiles
{
    public static string ReportPath(string folder) => Path.Combine(folder, "report.html");

    public static void Write(string folder, IReadOnlyList<ExperimentResult> results)
    {
        ResultRow[] rows = [.. results.SelectMany(RowsOf)];
        WriteJson(Path.Combine(folder, "results.json"), rows);
        WriteCsv(Path.Combine(folder, "results.csv"), rows);

        var note = $"IcaServices {Telemetry.Version}. Every run's settings are in results.csv and results.json.";
        Page.Write(ReportPath(folder), "Experiment report", note, results.Select(SectionOf));
    }

    private static IEnumerable<ResultRow> RowsOf(ExperimentResult result) =>
        result.Series.SelectMany(series => series.Runs, (series, run) => RowOf(result.Experiment, series, run));

    private static ResultRow RowOf(Experiment experiment, Series series, Run run) =>
        new(
            experiment.Title,
            series.Name,
            series.IsSelection ? "selection" : "test",
            series.Domain.Spelling(),
            series.Variant.Spelling(),
            run.Seed,
            run.Metrics,
            run.Points,
            run.SoftwareVersion,
            run.Settings
        );

    private static void WriteJson(string path, ResultRow[] rows)
    {
        var content = new { FormatVersion = 1, Runs = rows };
        File.WriteAllText(path, JsonSerializer.Serialize(content, Terminal.JsonOptions));
    }

    private static void WriteCsv(string path, ResultRow[] rows)
    {
        string[] metrics = [.. rows.SelectMany(row => row.Metrics.Keys).Distinct()];
        Spreadsheet.Write(
            path,
            ["experiment", "setting", "stage", "domain", "variant", "seed", .. metrics, "softwareVersion", "settings"],
            rows.Select(row => CellsOf(row, metrics))
        );
    }

    private static object?[] CellsOf(ResultRow row, string[] metrics)
    {
        object?[] identity = [row.Experiment, row.Setting, row.Stage, row.Domain, row.Variant, row.Seed];
        var values = metrics.Select(metric => row.Metrics.TryGetValue(metric, out var value) ? (object)value : null);
        return [.. identity, .. values, row.SoftwareVersion, row.Settings.GetRawText()];
    }

    private static Section SectionOf(ExperimentResult result)
    {
        var experiment = result.Experiment;
        var seeds = Terminal.Ranges(experiment.Seeds);
        if (experiment.SelectionSeeds.Length > 0)
            seeds += $"; selection on {Terminal.Ranges(experiment.SelectionSeeds)}";

        Chart[] charts = [.. ResultPlots.Of(experiment, result.Series)];
        return new(experiment.Title, $"Seeds {seeds}.", result.Tables, charts);
    }

    /// <summary>One run. These names, in this order, are the format of results.json.</summary>
    private sealed record ResultRow(
        string Experiment,
        string Setting,
        string Stage,
        string Domain,
        string Variant,
        long Seed,
        Dictionary<string, double> Metrics,
        double[][] Points,
        string SoftwareVersion,
        JsonElement Settings
    );
}

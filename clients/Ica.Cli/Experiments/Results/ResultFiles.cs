using System.Text.Json;
using Ica.Files;
using Ica.Hosting;
using Ica.Reports;

namespace Ica.Cli.Experiments;

/// <summary>Writes results.csv, results.json and report.html.</summary>
internal static class ResultFiles
{
    public static void Write(
        string folder,
        IReadOnlyList<(Experiment Experiment, Series[] Series, TextTable[] Tables)> results
    )
    {
        var rows = results
            .SelectMany(result =>
                result.Series.SelectMany(series =>
                    series.Runs.Select(run => new
                    {
                        Experiment = result.Experiment.Title,
                        Setting = series.Name,
                        Stage = series.IsSelection ? "selection" : "test",
                        Domain = series.Instance.Domain.Spelling(),
                        Variant = series.Instance.Variant.Or(V1.Variant.Current).Spelling(),
                        run.Seed,
                        run.Metrics,
                        run.Points,
                        run.SoftwareVersion,
                        run.Settings,
                    })
                )
            )
            .ToArray();
        File.WriteAllText(
            Path.Combine(folder, "results.json"),
            JsonSerializer.Serialize(new { FormatVersion = 1, Runs = rows }, Terminal.JsonOptions)
        );

        string[] metrics = [.. rows.SelectMany(row => row.Metrics.Keys).Distinct()];
        Spreadsheet.Write(
            Path.Combine(folder, "results.csv"),
            ["experiment", "setting", "stage", "domain", "variant", "seed", .. metrics, "softwareVersion", "settings"],
            rows.Select(row =>
                (object?[])
                    [
                        row.Experiment,
                        row.Setting,
                        row.Stage,
                        row.Domain,
                        row.Variant,
                        row.Seed,
                        .. metrics.Select(metric =>
                            row.Metrics.TryGetValue(metric, out var value) ? (object)value : null
                        ),
                        row.SoftwareVersion,
                        row.Settings.GetRawText(),
                    ]
            )
        );

        Page.Write(
            Path.Combine(folder, "report.html"),
            "Experiment report",
            $"IcaServices {Telemetry.Version}. Every run's settings are in results.csv and results.json.",
            results.Select(result => new Section(
                result.Experiment.Title,
                $"Seeds {Terminal.Ranges(result.Experiment.Seeds)}{(result.Experiment.SelectionSeeds.Length > 0 ? $"; selection on {Terminal.Ranges(result.Experiment.SelectionSeeds)}" : "")}.",
                result.Tables,
                [.. ResultPlots.Of(result.Experiment, result.Series)]
            ))
        );
    }
}

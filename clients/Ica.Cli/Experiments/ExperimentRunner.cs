using System.Diagnostics;
using System.Security.Cryptography;
using System.Text.Json;
using Google.Protobuf;
using Ica.Hosting;

namespace Ica.Cli.Experiments;

/// <summary>One setting's runs, in the order of the seeds.</summary>
internal sealed record Series(Arm Arm, Setting Setting, bool IsSelection, Run[] Runs)
{
    public string Name =>
        string.Join(": ", new[] { Arm.Name, Setting.Label }.Where(part => part.Length > 0).DefaultIfEmpty("all"));

    /// <summary>The domain and variant, and for predictions the task. Only series that agree in these are compared.</summary>
    public string Task =>
        $"{Instance.Domain.Spelling()} {Instance.Variant.Or(V1.Variant.Current).Spelling()}"
        + (
            Setting.Request is V1.MeasurePredictionRequest request
                ? $" {request.BidderType} T={request.TrainingBundles}"
                : ""
        );

    public V1.Instance Instance => Kind.InstanceOf(Setting.Request);

    public double[] Values(string metric) =>
        [.. Runs.Where(run => run.Metrics.ContainsKey(metric)).Select(run => run.Metrics[metric])];
}

/// <summary>Runs what the journal does not have yet, several at a time.</summary>
internal sealed class ExperimentRunner(Connection connection, Journal journal, int parallel, Terminal terminal)
{
    public async Task<Series[]> RunAsync(Experiment experiment, CancellationToken cancel)
    {
        var (kind, all) = (
            experiment.Kind,
            experiment.Arms.SelectMany(arm => arm.Settings.Select(setting => (Arm: arm, Setting: setting))).ToArray()
        );
        if (experiment.SelectionSeeds.Length == 0)
            return await RunAsync(experiment, all, false, cancel);
        var selection = await RunAsync(
            experiment,
            [.. all.Where(entry => entry.Arm.Settings.Length > 1)],
            true,
            cancel
        );
        var best = experiment.Arms.Select(arm =>
            (
                arm,
                selection
                    .Where(series => series.Arm == arm)
                    .MaxBy(series => series.Values(kind.Columns[0].Metric).Average() * (kind.HigherIsBetter ? 1 : -1))
                    ?.Setting
                    ?? arm.Settings[0]
            )
        );
        return [.. await RunAsync(experiment, [.. best], false, cancel), .. selection];
    }

    private static (string Key, IMessage Request) Seeded(Kind kind, Setting setting, long seed)
    {
        var request = setting.Request.Descriptor.Parser.ParseFrom(setting.Request.ToByteArray());
        Kind.InstanceOf(request).Seed = seed;
        return ($"{kind.Name}-{Convert.ToHexStringLower(SHA256.HashData(request.ToByteArray()))[..24]}", request);
    }

    private async Task<Series[]> RunAsync(
        Experiment experiment,
        (Arm Arm, Setting Setting)[] settings,
        bool selecting,
        CancellationToken cancel
    )
    {
        // Seed by seed, so that runs on one instance follow each other and share its cached optimum.
        var (kind, seeds) = (experiment.Kind, selecting ? experiment.SelectionSeeds : experiment.Seeds);
        var all = seeds
            .SelectMany(seed => settings.Select(entry => Seeded(kind, entry.Setting, seed)))
            .DistinctBy(job => job.Key)
            .ToArray();
        var (open, clock, done) = (all.Where(job => journal.Find(job.Key) is null).ToArray(), Stopwatch.StartNew(), 0);
        await Parallel.ForEachAsync(
            open,
            new ParallelOptions { MaxDegreeOfParallelism = parallel, CancellationToken = cancel },
            async (job, token) =>
            {
                var measured = await kind.RunAsync(
                    connection,
                    job.Request,
                    $"{journal.Id}-{job.Key}",
                    terminal.Say,
                    token
                );
                journal.Add(
                    new(
                        job.Key,
                        Kind.InstanceOf(job.Request).Seed,
                        Telemetry.Version,
                        JsonElement.Parse(JsonFormatter.Default.Format(measured.Settings)),
                        measured.Metrics,
                        measured.Points
                    )
                );
                var count = Interlocked.Increment(ref done);
                var left = clock.Elapsed * (open.Length - count) / count;
                terminal.Progress(
                    $"{experiment.Title}{(selecting ? " (selection)" : "")}: {all.Length - open.Length + count} of {all.Length} runs, about {(int)left.TotalMinutes} min {left.Seconds} s left"
                );
            }
        );
        return
        [
            .. settings.Select(entry => new Series(
                entry.Arm,
                entry.Setting,
                selecting,
                [.. seeds.Select(seed => journal.Find(Seeded(kind, entry.Setting, seed).Key)!)]
            )),
        ];
    }
}

using System.Diagnostics;
using System.Security.Cryptography;
using System.Text.Json;
using Google.Protobuf;
using Ica.Cli.Experiments.Studies;
using Ica.Hosting;

namespace Ica.Cli.Experiments;

/// <summary>Runs what the journal does not have yet, several at a time.</summary>
internal sealed class ExperimentRunner(Connection connection, Journal journal, int runsAtATime, Terminal terminal)
{
    private const int HashDigitsInKey = 24;

    /// <summary>The series to report, followed by those of the selection.</summary>
    public async Task<Series[]> RunAsync(Experiment experiment, CancellationToken cancel)
    {
        Candidate[] candidates = [.. experiment.Arms.SelectMany(CandidatesOf)];
        if (experiment.SelectionSeeds.Length == 0)
            return await RunStageAsync(experiment, candidates, isSelection: false, cancel);

        Candidate[] rivals = [.. candidates.Where(candidate => candidate.Arm.Settings.Length > 1)];
        var selection = await RunStageAsync(experiment, rivals, isSelection: true, cancel);

        Candidate[] winners = [.. experiment.Arms.Select(arm => BestOf(arm, selection, experiment.Study))];
        var reported = await RunStageAsync(experiment, winners, isSelection: false, cancel);
        return [.. reported, .. selection];
    }

    private static IEnumerable<Candidate> CandidatesOf(Arm arm) =>
        arm.Settings.Select(setting => new Candidate(arm, setting));

    private static Candidate BestOf(Arm arm, Series[] selection, Study study)
    {
        var sign = study.HigherIsBetter ? 1 : -1;
        var ownSeries = selection.Where(series => series.Arm == arm);
        var best = ownSeries.MaxBy(series => sign * series.Values(study.MainColumn.Metric).Average());

        // An arm with one setting took no part in the selection.
        return new(arm, best?.Setting ?? arm.Settings[0]);
    }

    private static Job JobFor(Study study, Setting setting, long seed)
    {
        var request = setting.Request.Descriptor.Parser.ParseFrom(setting.Request.ToByteArray());
        Study.InstanceOf(request).Seed = seed;

        var hash = Convert.ToHexStringLower(SHA256.HashData(request.ToByteArray()));
        return new($"{study.Name}-{hash[..HashDigitsInKey]}", request);
    }

    private async Task<Series[]> RunStageAsync(
        Experiment experiment,
        Candidate[] candidates,
        bool isSelection,
        CancellationToken cancel
    )
    {
        var study = experiment.Study;
        var seeds = isSelection ? experiment.SelectionSeeds : experiment.Seeds;
        var title = isSelection ? $"{experiment.Title} (selection)" : experiment.Title;

        // Seed by seed, so that runs on one instance follow each other and share its cached optimum.
        var jobs = seeds.SelectMany(seed => candidates.Select(candidate => JobFor(study, candidate.Setting, seed)));
        await RunMissingAsync(study, [.. jobs.DistinctBy(job => job.Key)], title, cancel);

        return [.. candidates.Select(SeriesOf)];

        Series SeriesOf(Candidate candidate)
        {
            var runs = seeds.Select(seed => journal.Find(JobFor(study, candidate.Setting, seed).Key)!);
            return new(candidate.Arm, candidate.Setting, isSelection, [.. runs]);
        }
    }

    private async Task RunMissingAsync(Study study, Job[] jobs, string title, CancellationToken cancel)
    {
        Job[] missing = [.. jobs.Where(job => journal.Find(job.Key) is null)];
        var clock = Stopwatch.StartNew();
        var finishedSoFar = 0;

        var options = new ParallelOptions { MaxDegreeOfParallelism = runsAtATime, CancellationToken = cancel };
        await Parallel.ForEachAsync(missing, options, RunAndReportAsync);

        async ValueTask RunAndReportAsync(Job job, CancellationToken token)
        {
            journal.Add(await RunJobAsync(study, job, token));

            var finished = Interlocked.Increment(ref finishedSoFar);
            var remaining = missing.Length - finished;
            var timeLeft = clock.Elapsed * remaining / finished;
            var estimate = $"about {(int)timeLeft.TotalMinutes} min {timeLeft.Seconds} s left";
            terminal.Progress($"{title}: {jobs.Length - remaining} of {jobs.Length} runs, {estimate}");
        }
    }

    private async Task<Run> RunJobAsync(Study study, Job job, CancellationToken cancel)
    {
        var runId = $"{journal.Id}-{job.Key}";
        var measured = await study.MeasureAsync(connection, job.Request, runId, terminal.Say, cancel);

        var seed = Study.InstanceOf(job.Request).Seed;
        var settings = JsonElement.Parse(JsonFormatter.Default.Format(measured.Settings));
        return new(job.Key, seed, Telemetry.Version, settings, measured.Metrics, measured.Points);
    }

    private sealed record Candidate(Arm Arm, Setting Setting);

    /// <summary>A setting's request with a seed, and its key in the journal.</summary>
    private sealed record Job(string Key, IMessage Request);
}

using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Mechanisms;
using Ica.Orchestrator.Messages;

namespace Ica.Orchestrator.Backends;

/// <summary>The trainer service in a sale's terms, for one step.</summary>
internal sealed class TrainerClient(Sale sale, Tiers tiers, TimingMeter meter, CancellationToken cancel) : ITrainer
{
    /// <summary>Known without asking.</summary>
    private static readonly Report NothingIsWorthNothing = new(Bundle.Empty, 0);

    /// <summary>The number of calls to split work into. It has no effect on results.</summary>
    public int ParallelCalls { get; init; } = 1;

    public async Task<IReadOnlyList<Fit>> FitAsync(IReadOnlyList<TrainingJob> jobs)
    {
        var jobsPerCall = (jobs.Count + ParallelCalls - 1) / ParallelCalls;
        var fitsByCall = await Task.WhenAll(jobs.Chunk(jobsPerCall).Select(FitInOneCallAsync));
        return [.. fitsByCall.SelectMany(fits => fits)];
    }

    public async Task<IReadOnlyList<Fit>> FitInOneCallAsync(IReadOnlyList<TrainingJob> jobs)
    {
        var request = new V1.TrainRequest
        {
            Catalogue = sale.Spec.Catalogue,
            Engine = sale.Spec.Engine,
            Jobs = { jobs.Select(ToMessage) },
        };
        var response = await tiers.TrainAsync(request, cancel);
        meter.AddTraining(response.Seconds);
        return [.. response.Models.Select(ToFit)];
    }

    private static Fit ToFit(V1.TrainedModel trained) =>
        new(new Model(trained.Model))
        {
            Samples = [.. trained.Samples.Select(sample => new Model(sample))],
            Probes = [.. trained.Probes.Select(probe => probe.ToCore())],
            State = trained.State is null ? null : new LearnerState(trained.State),
            HeldOutError = trained.HasHeldOutError ? trained.HeldOutError : null,
        };

    private V1.TrainingJob ToMessage(TrainingJob job)
    {
        var spec = sale.Spec;
        var reports = job.Reports.Take(Limits.ReportsPerBidder).Prepend(NothingIsWorthNothing);
        return new V1.TrainingJob
        {
            Learner = spec.Learner,
            Settings = spec.LearnerSettingsByType[spec.Bidders[job.Bidder].Type],
            Reports = { reports.Select(report => report.ToMessage()) },
            Seed = job.Seed,
            ReferenceValue = job.ReferenceValue,
            WarmStart = job.WarmStart?.Message,
            Samples = job.Samples,
            Probes = job.Probes,
            Limits = { spec.LimitsOf(job.Bidder) },
        };
    }
}

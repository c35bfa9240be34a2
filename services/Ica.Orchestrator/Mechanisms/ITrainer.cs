using Ica.Orchestrator.Backends;

namespace Ica.Orchestrator.Mechanisms;

/// <summary>Learns value models from reports, with the sale's learner. It gives one fit per job, in order.</summary>
internal interface ITrainer
{
    /// <summary>Spreads the jobs over the replicas.</summary>
    Task<IReadOnlyList<Fit>> FitAsync(IReadOnlyList<TrainingJob> jobs);

    /// <summary>Keeps the jobs together, for a caller that makes many calls side by side.</summary>
    Task<IReadOnlyList<Fit>> FitInOneCallAsync(IReadOnlyList<TrainingJob> jobs);
}

/// <summary>One model to learn from one bidder's reports.</summary>
internal sealed record TrainingJob(int Bidder, IEnumerable<Report> Reports, long Seed)
{
    /// <summary>The value that the learner's scale refers to. 0 means the largest report.</summary>
    public double ReferenceValue { get; init; }

    public LearnerState? WarmStart { get; init; }

    /// <summary>How many posterior samples to draw, if the learner has a posterior.</summary>
    public int Samples { get; init; }

    /// <summary>How many probes to propose, if the learner can.</summary>
    public int Probes { get; init; }
}

/// <summary>What was learned of one bidder.</summary>
internal sealed record Fit(Model Model)
{
    /// <summary>Models that fit the reports too, and differ where those leave room.</summary>
    public IReadOnlyList<Model> Samples { get; init; } = [];

    /// <summary>The bundles whose values would teach the learner most, best first.</summary>
    public IReadOnlyList<Bundle> Probes { get; init; } = [];

    public LearnerState? State { get; init; }

    /// <summary>The mean error in predicting each report from all the others, if the learner tells it.</summary>
    public double? HeldOutError { get; init; }
}

namespace Ica.Orchestrator.Backends;

/// <summary>
/// A value model on its way from the trainer to the solver. Mechanisms pass it on, and do not look in.
/// </summary>
internal sealed record Model(V1.ValueModel Message);

/// <summary>What a learner found last time, from which it can go on. Mechanisms keep it, and do not look in.</summary>
internal sealed record LearnerState(V1.LearnerState Message)
{
    public static LearnerState Blank { get; } = new(new V1.LearnerState());
}

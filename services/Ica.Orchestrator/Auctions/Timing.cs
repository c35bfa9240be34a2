namespace Ica.Orchestrator.Auctions;

/// <summary>Processor time, summed over calls that may have run side by side.</summary>
/// <param name="Problems">How many problems were solved in that time.</param>
internal readonly record struct Timing(double TrainingSeconds, double SolvingSeconds, int Problems)
{
    public Timing Plus(Timing more) =>
        new(TrainingSeconds + more.TrainingSeconds, SolvingSeconds + more.SolvingSeconds, Problems + more.Problems);
}

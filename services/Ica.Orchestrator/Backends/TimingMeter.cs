using Ica.Orchestrator.Auctions;

namespace Ica.Orchestrator.Backends;

/// <summary>Adds up the time that one step's calls take in the trainer and the solver.</summary>
internal sealed class TimingMeter
{
    private readonly Lock adding = new();

    public Timing Total { get; private set; }

    public void AddTraining(double seconds) => Add(new Timing(seconds, SolvingSeconds: 0, Problems: 0));

    public void AddSolving(double seconds, int problems) => Add(new Timing(TrainingSeconds: 0, seconds, problems));

    private void Add(Timing more)
    {
        lock (adding)
            Total = Total.Plus(more);
    }
}

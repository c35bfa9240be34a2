using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Backends;

namespace Ica.Orchestrator.Mechanisms.ValueQueries;

/// <summary>What has been learned of every bidder, each from all of its own reports.</summary>
internal sealed class Beliefs(IReadOnlyList<Fit> fits)
{
    /// <summary>Each bidder's best model.</summary>
    public IReadOnlyDictionary<int, Model> Means => ByBidder(fit => fit.Model);

    /// <summary>What the learners want to carry to the next round; empty if they have no state.</summary>
    public IReadOnlyList<LearnerState> LearnerStates =>
        fits.Any(fit => fit.State is not null) ? [.. fits.Select(fit => fit.State ?? LearnerState.Blank)] : [];

    public static async Task<Beliefs> LearnAsync(History history, ITrainer trainer, int samples = 0, int probes = 0)
    {
        var earlierStates = history.ClosedRounds[^1].Plan.LearnerStates;
        var fits = await trainer.FitAsync([.. history.Sale.Bidders.Select(JobFor)]);
        return new Beliefs(fits);

        TrainingJob JobFor(int bidder)
        {
            var seed = Rng.Derive(history.Sale.Seed, "train", history.NextRound, bidder);
            return new TrainingJob(bidder, history.Records[bidder].Reports, seed)
            {
                WarmStart = earlierStates.ElementAtOrDefault(bidder),
                Samples = samples,
                Probes = probes,
            };
        }
    }

    /// <summary>One posterior sample of each bidder, or its best model if the learner has no posterior.</summary>
    public IReadOnlyDictionary<int, Model> Sample(int index) =>
        ByBidder(fit => fit.Samples.ElementAtOrDefault(index) ?? fit.Model);

    public IReadOnlyList<Bundle> ProbesOf(int bidder) => fits[bidder].Probes;

    public double? HeldOutErrorOf(int bidder) => fits[bidder].HeldOutError;

    public bool HasProbes(int bidder) => fits[bidder].Probes.Count > 0;

    private Dictionary<int, Model> ByBidder(Func<Fit, Model> modelOf) => fits.Select(modelOf).Index().ToDictionary();
}

using Ica.Core.Models;
using Ica.Orchestrator.Auctions;

namespace Ica.Orchestrator.Mechanisms;

/// <summary>One trained model per bidder.</summary>
internal sealed record Trained(V1.TrainedModel[] Bidders)
{
    public IReadOnlyDictionary<int, V1.ValueModel> Means =>
        Bidders.Select(trained => trained.Model).Index().ToDictionary();

    /// <summary>Each bidder's k-th posterior sample, or its model if the learner has no posterior.</summary>
    public IReadOnlyDictionary<int, V1.ValueModel> Sample(int k) =>
        Bidders.Select(trained => trained.Samples.ElementAtOrDefault(k) ?? trained.Model).Index().ToDictionary();
}

/// <summary>The trainer and the solver in an auction's terms, for one step. It adds up the time that they take.</summary>
/// <param name="width">The number of calls to split work into. It has no effect on results.</param>
internal sealed class Toolkit(Setup setup, ITrainer trainer, ISolver solver, CancellationToken cancel, int width = 1)
{
    private static readonly Report Nothing = new(Bundle.Empty, 0);

    public V1.Timing Timing { get; } = new();

    /// <summary>What the learners want to carry to the next round, for this round's event.</summary>
    public IReadOnlyList<V1.LearnerState> LearnerStates { get; private set; } = [];

    /// <summary>A job for a bidder's reports, with the free report that nothing is worth nothing.</summary>
    public V1.TrainingJob Job(int bidder, IEnumerable<Report> reports, long seed) =>
        new()
        {
            Learner = setup.Spec.Learner,
            Settings = setup.Spec.LearnerSettingsByType[setup.Spec.Bidders[bidder].Type],
            Reports = { reports.Take(Limits.ReportsPerBidder).Prepend(Nothing).Select(report => report.ToMessage()) },
            Seed = seed,
        };

    /// <summary>One call, so one core of one replica.</summary>
    public async Task<IReadOnlyList<V1.TrainedModel>> TrainAsync(IEnumerable<V1.TrainingJob> jobs)
    {
        var response = await trainer.TrainAsync(
            new()
            {
                Catalogue = setup.Spec.Catalogue,
                Engine = setup.Spec.Engine,
                Jobs = { jobs },
            },
            cancel
        );
        lock (Timing)
            Timing.TrainingSeconds += response.Seconds;
        return response.Models;
    }

    /// <summary>A model for every bidder from all its reports, spread over the replicas.</summary>
    public async Task<Trained> TrainAllAsync(History history, int samples = 0, int probes = 0)
    {
        var parts = await Task.WhenAll(
            setup
                .Bidders.Chunk((setup.Bidders.Length + width - 1) / width)
                .Select(bidders =>
                    TrainAsync(
                        bidders.Select(i =>
                        {
                            var job = Job(
                                i,
                                history.Records[i].Reports(history.Records[i].Seen),
                                Rng.Derive(setup.Spec.Seed, "train", history.LatestRound + 1, i)
                            );
                            (job.Samples, job.Probes, job.WarmStart) = (
                                samples,
                                probes,
                                history.ClosedRounds[^1].Opened.LearnerStates.ElementAtOrDefault(i)
                            );
                            job.Limits.AddRange(setup.LimitMessages(i));
                            return job;
                        })
                    )
                )
        );
        V1.TrainedModel[] models = [.. parts.SelectMany(part => part)];
        if (models.Any(model => model.State is not null))
            LearnerStates = [.. models.Select(model => model.State ?? new())];
        return new(models);
    }

    /// <summary>Solves problems on the same models, spread over the replicas. Those of one economy stay together, since they share most of their work.</summary>
    public async Task<V1.Solution[]> SolveAllAsync(
        IReadOnlyDictionary<int, V1.ValueModel> models,
        V1.Problem[] problems,
        long seed,
        double effort
    )
    {
        var solutions = new V1.Solution[problems.Length];
        var calls = problems
            .Index()
            .GroupBy(entry => entry.Item.AbsentBidders)
            .Index()
            .GroupBy(economy => economy.Index % width)
            .SelectMany(share => share.SelectMany(economy => economy.Item).Chunk(Limits.ProblemsPerCall));
        await Task.WhenAll(
            calls.Select(async call =>
            {
                foreach (
                    var (entry, solution) in call.Zip(
                        await SolveAsync(models, call.Select(entry => entry.Item), seed, effort)
                    )
                )
                    solutions[entry.Index] = solution;
            })
        );
        return solutions;
    }

    /// <summary>Solves problems on models in one call. A bidder whom all of them leave out needs no model.</summary>
    public Task<IReadOnlyList<V1.Solution>> SolveAsync(
        IReadOnlyDictionary<int, V1.ValueModel> models,
        IEnumerable<V1.Problem> problems,
        long seed,
        double effort = 1
    ) =>
        SolveAsync(
            i => models.GetValueOrDefault(i) ?? new QuadraticForm(new double[setup.Catalogue.Count], []).ToMessage(),
            problems,
            new(setup.Spec.SolverSettings) { Effort = Math.Min(10_000, effort * setup.Spec.SolverSettings.Effort) },
            seed
        );

    /// <summary>The best allocation of bids, proven, with the auction's tie-break.</summary>
    public async Task<Award[]> AllocateAsync(Func<int, IEnumerable<Report>> bids, V1.Problem problem)
    {
        var solutions = await SolveAsync(
            i => new XorBids([.. bids(i)]).ToMessage(),
            [problem],
            null,
            Rng.Derive(setup.Spec.Seed, "ties")
        );
        return [.. solutions[0].Awards.Select(award => award.ToCore())];
    }

    /// <summary>The outcome of all bids under one of the solver's payment rules.</summary>
    public async Task<V1.Outcome> SettleAsync(History history, V1.PaymentRule rule) =>
        Outcome(await AllocateAsync(i => history.Records[i].Bids(setup.Currency), new() { PaymentRule = rule }));

    /// <summary>The awards with their payments rounded.</summary>
    public V1.Outcome Outcome(IReadOnlyList<Award> awards)
    {
        var noise = 1e-12 * awards.Sum(award => award.Value);
        return new()
        {
            Awards =
            {
                awards.Select(award =>
                    (
                        award with
                        {
                            Payment = Math.Min(award.Value, setup.Currency.Round(award.Payment, noise)),
                        }
                    ).ToMessage()
                ),
            },
        };
    }

    private async Task<IReadOnlyList<V1.Solution>> SolveAsync(
        Func<int, V1.ValueModel> model,
        IEnumerable<V1.Problem> problems,
        V1.SolverSettings? settings,
        long seed
    )
    {
        V1.ModelledBidder[] bidders =
        [
            .. setup.Spec.Bidders.Select(
                (bidder, i) =>
                    new V1.ModelledBidder
                    {
                        Name = bidder.Name,
                        Model = model(i),
                        Limits = { setup.LimitMessages(i) },
                    }
            ),
        ];
        foreach (var bidder in bidders)
        {
            // Otherwise goods that a bidder has no use for would make old bundles look new.
            var useless = bidder
                .Model.SiteModel?.Sites.Where(site => site.Irrelevant)
                .SelectMany(site => site.Goods)
                .Order()
                .ToArray();
            if (useless is { Length: > 0 })
                bidder.Limits.Add(new AllocationLimit(useless, 0).ToMessage(setup.Catalogue));
        }

        var response = await solver.SolveAsync(
            new()
            {
                Catalogue = setup.Spec.Catalogue,
                Bidders = { bidders },
                Problems = { problems },
                Settings = settings,
                Seed = seed,
            },
            cancel
        );
        lock (Timing)
            (Timing.SolvingSeconds, Timing.Problems) = (
                Timing.SolvingSeconds + response.Seconds,
                Timing.Problems + response.Solutions.Count
            );
        return response.Solutions;
    }
}

using Ica.Hosting;
using Ica.Trainer.Jobs;

namespace Ica.Trainer.Networks;

/// <summary>Chooses the engine, and trains a network again from fresh weights while it is unusable.</summary>
internal static class NetworkLearner
{
    /// <summary>Above this many weights a network outgrows the cache, and libtorch's blocked products win.</summary>
    private const int MostWeightsForSimd = 500_000;

    /// <summary>A monotone network that follows its own reports less closely than this is trained again.</summary>
    private const double LeastMonotoneCorrelation = 0.9;

    public static Dictionary<Job, Fit> Train(Job[] jobs, V1.Engine engine, JobCores cores, CancellationToken cancel)
    {
        var best = new Dictionary<Job, Fit>();
        var pending = jobs;
        for (var attempt = 0; pending.Length > 0; attempt++)
        {
            TrainingPlan[] plans = [.. pending.Select(job => new TrainingPlan(job, attempt))];
            RunEngines(plans, engine, cores, cancel);

            foreach (var plan in plans)
            {
                var fit = Fit.Of(plan.Job, plan.ToNetwork());
                if (!best.TryGetValue(plan.Job, out var earlier) || fit.Error < earlier.Error)
                    best[plan.Job] = fit;
            }

            pending = [.. pending.Where(job => attempt + 1 < job.Settings.Attempts && IsUnusable(best[job], job))];
        }

        return best;
    }

    private static void RunEngines(TrainingPlan[] plans, V1.Engine engine, JobCores cores, CancellationToken cancel)
    {
        TrainingPlan[] forSimd = [.. plans.Where(plan => !NeedsTorch(plan, engine))];
        TrainingPlan[] forTorch = [.. plans.Where(plan => NeedsTorch(plan, engine))];

        cores.ForEach(forSimd, plan => SimdEngine.Train(plan, cancel));

        // The first call loads libtorch, so none is made without need.
        if (forTorch.Length > 0)
            TorchEngine.Train(forTorch, cancel);
    }

    private static bool NeedsTorch(TrainingPlan plan, V1.Engine engine) =>
        engine switch
        {
            V1.Engine.Torch => true,
            V1.Engine.Simd => false,
            _ => plan.Layers.Sum(layer => layer.Weights.Length) > MostWeightsForSimd,
        };

    private static bool IsUnusable(Fit fit, Job job) =>
        fit.Dead || (job.Learner == V1.Learner.Mvnn && fit.Correlation < LeastMonotoneCorrelation);
}

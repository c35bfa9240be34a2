using Ica.Hosting;

namespace Ica.Trainer.Networks;

/// <summary>Chooses the engine, and trains a network again from fresh weights while it is unusable.</summary>
internal static class NetworkLearner
{
    /// <summary>Above this many weights a network outgrows the cache, and libtorch's blocked products win.</summary>
    private const int LargestForSimd = 500_000;

    public static Dictionary<Job, Fit> Train(Job[] jobs, V1.Engine engine, JobCores cores, CancellationToken cancel)
    {
        var best = new Dictionary<Job, Fit>();
        for (var attempt = 0; jobs.Length > 0; attempt++)
        {
            var plans = jobs.Select(job => new TrainingPlan(job, attempt)).ToArray();
            var byEngine = plans.ToLookup(plan =>
                engine == V1.Engine.Torch
                || (engine != V1.Engine.Simd && plan.Layers.Sum(layer => layer.Weights.Length) > LargestForSimd)
            );
            cores.ForEach([.. byEngine[false]], plan => SimdEngine.Train(plan, cancel));
            if (byEngine.Contains(true))
                TorchEngine.Train(byEngine[true], cancel); // Loads libtorch on first use.

            foreach (var plan in plans)
            {
                var fit = Fit.Of(plan.Job, plan.ToNetwork());
                if (!best.TryGetValue(plan.Job, out var earlier) || fit.Error < earlier.Error)
                    best[plan.Job] = fit;
            }

            jobs =
            [
                .. jobs.Where(job =>
                    attempt + 1 < job.Settings.Attempts
                    && (best[job].Dead || (job.Learner == V1.Learner.Mvnn && best[job].Correlation < 0.9))
                ),
            ];
        }

        return best;
    }
}

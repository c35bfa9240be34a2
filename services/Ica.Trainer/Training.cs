using System.Collections.Concurrent;
using Ica.Core.Models;
using Ica.Core.Sites;
using Ica.Hosting;
using Ica.Trainer.Networks;
using Ica.Trainer.Svr;

namespace Ica.Trainer;

/// <summary>Reads a request's jobs and hands each to its learner.</summary>
internal static class Training
{
    public static V1.TrainResponse Run(V1.TrainRequest request, CancellationToken cancel, JobCores? cores = null)
    {
        cores ??= JobCores.OwnOnly;
        var catalogue = request.Catalogue.ToCore();
        var engine = Require.Defined(request.Engine, "engine");
        Require.AtMost(request.Jobs.Count, Limits.Bidders, "jobs", "jobs");
        var groupings = new ConcurrentDictionary<string, Grouping[]>();
        var jobs = Require.Each(request.Jobs, "jobs", job =>
            Job.Read(job, catalogue, label => groupings.GetOrAdd(label, _ => Grouping.Of(catalogue, label)))
        );

        // Networks go first and together, because the torch engine stacks them.
        var networks = NetworkLearner.Train(
            [.. jobs.Where(job => job.HasSignal && job.Learner is V1.Learner.Dnn or V1.Learner.Mvnn)],
            engine,
            cores,
            cancel
        );
        var fits = jobs.Select(job => networks.GetValueOrDefault(job)!).ToArray();
        cores.ForEach([.. jobs.Index().Where(entry => !networks.ContainsKey(entry.Item))], entry =>
            fits[entry.Index] = Learn(entry.Item, cancel)
        );
        return new() { Models = { fits.Select(fit => fit.ToMessage()) } };
    }

    private static Fit Learn(Job job, CancellationToken cancel) =>
        job.Learner switch
        {
            _ when !job.HasSignal => Fit.Of(job, new QuadraticForm(new double[job.Catalogue.Count], [])),
            V1.Learner.Catalogue => CatalogueLearner.Train(job, cancel),
            _ => Fit.Of(job, SvrLearner.Train(job, cancel)),
        };
}

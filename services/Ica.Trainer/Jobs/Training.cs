using System.Collections.Concurrent;
using Ica.Core.Models;
using Ica.Core.Sites;
using Ica.Hosting;
using Ica.Trainer.CatalogueLearning;
using Ica.Trainer.Networks;
using Ica.Trainer.Svr;

namespace Ica.Trainer.Jobs;

/// <summary>Reads a request's jobs and hands each to its learner.</summary>
internal static class Training
{
    public static V1.TrainResponse Run(V1.TrainRequest request, CancellationToken cancel, JobCores? cores = null)
    {
        var catalogue = request.Catalogue.ToCore();
        var engine = Require.Defined(request.Engine, "engine");
        var jobs = ReadJobs(request, catalogue);

        var fits = LearnAll(jobs, engine, cores ?? JobCores.OwnOnly, cancel);
        return new() { Models = { fits.Select(fit => fit.ToMessage()) } };
    }

    private static Job[] ReadJobs(V1.TrainRequest request, Catalogue catalogue)
    {
        Require.AtMost(request.Jobs.Count, Limits.Bidders, "jobs", "jobs");

        var groupingsByLabel = new ConcurrentDictionary<string, Grouping[]>();
        Grouping[] Groupings(string label) => groupingsByLabel.GetOrAdd(label, _ => Grouping.Of(catalogue, label));

        return Require.Each(request.Jobs, "jobs", job => Job.Read(job, catalogue, Groupings));
    }

    private static Fit[] LearnAll(Job[] jobs, V1.Engine engine, JobCores cores, CancellationToken cancel)
    {
        // Networks go first and together, because the torch engine stacks them.
        var networks = NetworkLearner.Train([.. jobs.Where(NeedsNetwork)], engine, cores, cancel);

        var fits = new Fit[jobs.Length];
        var remaining = new List<int>();
        foreach (var (index, job) in jobs.Index())
        {
            if (networks.TryGetValue(job, out var network))
                fits[index] = network;
            else
                remaining.Add(index);
        }

        cores.ForEach(remaining, index => fits[index] = Learn(jobs[index], cancel));
        return fits;
    }

    private static bool NeedsNetwork(Job job) => job.HasSignal && job.Learner is V1.Learner.Dnn or V1.Learner.Mvnn;

    private static Fit Learn(Job job, CancellationToken cancel)
    {
        if (!job.HasSignal)
            return Fit.Of(job, ZeroModel(job.Catalogue));

        return job.Learner switch
        {
            V1.Learner.Catalogue => CatalogueLearner.Train(job, cancel),
            _ => Fit.Of(job, SvrLearner.Train(job, cancel)),
        };
    }

    private static QuadraticForm ZeroModel(Catalogue catalogue) => new(new double[catalogue.Count], []);
}

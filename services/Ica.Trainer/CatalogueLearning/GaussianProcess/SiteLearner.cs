using Ica.Core.Models;
using Ica.Core.Sites;
using Ica.Trainer.Jobs;

namespace Ica.Trainer.CatalogueLearning.GaussianProcess;

/// <summary>
/// A Gaussian process whose kernel is built from the published catalogue, fitted to one bidder's reports. It chooses a
/// grouping of the goods into sites and its hyperparameters, and then conditions on the reports.
/// </summary>
internal sealed class SiteLearner
{
    private const double JitterGrowth = 100;
    private const double MostJitter = 1e60;

    private readonly Job job;
    private readonly Report[] reports;
    private readonly CancellationToken cancel;
    private readonly Grouping grouping;
    private readonly Evidence evidence;

    /// <summary>The process works in units of this value.</summary>
    private readonly double largestValue;

    /// <param name="reports">The job's reports on bundles that are not empty.</param>
    public SiteLearner(Job job, Report[] reports, CancellationToken cancel)
    {
        this.job = job;
        this.reports = reports;
        this.cancel = cancel;
        largestValue = reports.Max(report => report.Value);

        var best = new HyperparameterSearch(job, reports, largestValue, cancel).BestGrouping();
        grouping = best.Grouping;
        evidence = best.Evidence;
        State = best.State;

        ConditionOnReports([.. State.Hyperparameters]);
    }

    /// <summary>The chosen grouping and hyperparameters, from which a later fit can start.</summary>
    public V1.LearnerState State { get; }

    /// <summary>The mean absolute error in predicting each report from all the others.</summary>
    public double HeldOutError()
    {
        // With K the covariance and y the targets, leaving report r out misses it by (K^-1 y)[r] / K^-1[r, r].
        var precisions = evidence.Factor.InverseDiagonal(cancel);
        var errors = evidence.Solution.Zip(precisions, (weight, precision) => Math.Abs(weight) / precision);
        return largestValue * errors.Average();
    }

    public Fit Train()
    {
        var mean = PosteriorMean();
        var fit = Fit.Of(job, mean, PredictReports(mean));
        if (job.Samples == 0)
            return fit;

        var sampler = new ThompsonSampler(mean, evidence, reports, largestValue, cancel);
        return fit with { Samples = sampler.Draw(job.Samples, job.Seed) };
    }

    private void ConditionOnReports(double[] logs)
    {
        evidence.FixIrrelevantSites(logs);

        // Enough jitter always makes the covariance positive definite.
        while (!evidence.TryCondition(logs, cancel) && evidence.Jitter < MostJitter)
            evidence.Jitter *= JitterGrowth;
    }

    private SiteModel PosteriorMean()
    {
        var kernel = evidence.Kernel;
        var terms = new SiteTerms[kernel.Weights.Length];
        for (var site = 0; site < terms.Length; site++)
            terms[site] = new(kernel.Weights[site], kernel.Relevance[site], evidence.Irrelevant[site], []);

        var reportStates = reports.SelectMany(report => grouping.Layout.States(report.Bundle));
        byte[] centreStates = [.. reportStates.Select(state => (byte)state)];
        double[] coefficients = [.. evidence.Solution.Select(weight => weight * largestValue)];

        return new(
            grouping.Layout,
            terms,
            kernel.Fills,
            kernel.OwnTable,
            kernel.SharedTable,
            kernel.Synergy,
            centreStates,
            coefficients
        );
    }

    /// <summary>The mean misses a report by its coefficient times its noise variance, which saves valuing it.</summary>
    private double[] PredictReports(SiteModel mean)
    {
        var predicted = new double[job.Reports.Length];
        var centre = 0;
        foreach (var (index, report) in job.Reports.Index())
        {
            if (report.Bundle.IsEmpty)
                continue;

            predicted[index] = report.Value - mean.Coefficients[centre] * evidence.NoiseVariances[centre];
            centre++;
        }

        return predicted;
    }
}

using Ica.Core.Sites;
using Ica.Trainer.LinearAlgebra;

namespace Ica.Trainer.CatalogueLearning.GaussianProcess;

/// <summary>
/// The loss that a fit minimises: minus the log posterior of the hyperparameters given one bidder's reports, with its
/// exact gradient. Hyperparameters are passed as their logarithms.
/// </summary>
internal sealed class Evidence(Grouping grouping, double[] sizes, Bundle[] bundles, double[] targets)
{
    private const double FirstJitter = 1e-9;

    private readonly ReportCovariance covariance = new(grouping, bundles);

    /// <summary>Made on first use, because many calls keep their hyperparameters and need no gradient.</summary>
    private CovarianceGradient? covarianceGradient;

    /// <summary>The sites that join no cluster. Held fixed during a fit, which keeps the loss smooth.</summary>
    public bool[] Irrelevant { get; private set; } = new bool[sizes.Length];

    /// <summary>Variance added to every report, to be raised if the covariance cannot be factored.</summary>
    public double Jitter { get; set; } = FirstJitter;

    // The other properties describe the latest evaluation.
    public SiteKernel Kernel { get; private set; } = null!;

    /// <summary>The factor of K, the covariance of the reports with their noise.</summary>
    public Cholesky Factor { get; } = new(bundles.Length);

    public double[] NoiseVariances { get; } = new double[bundles.Length];

    /// <summary>K^-1 y, where y holds the targets.</summary>
    public double[] Solution { get; } = new double[bundles.Length];

    public void FixIrrelevantSites(double[] logs)
    {
        Kernel = new(grouping, sizes, logs, spent: Kernel);
        Irrelevant = Kernel.IrrelevantSites();
    }

    /// <summary>Works out the posterior under these hyperparameters. False if K cannot be factored.</summary>
    public bool TryCondition(double[] logs, CancellationToken cancel)
    {
        Kernel = new(grouping, sizes, logs, spent: Kernel);
        covariance.Compute(Kernel, Irrelevant, cancel);
        for (var report = 0; report < NoiseVariances.Length; report++)
            NoiseVariances[report] = Kernel.NoiseShare * covariance.AdditiveVariance(report) + Jitter;

        if (!Factor.TryFactor(covariance.Matrix, NoiseVariances, cancel))
            return false;

        targets.CopyTo(Solution, 0);
        Factor.Solve(Solution);
        return Solution.All(double.IsFinite);
    }

    /// <summary>
    /// Gives (y' K^-1 y + log det K) / 2 - log prior, and writes its gradient. Infinite where K cannot be factored.
    /// </summary>
    public double Evaluate(double[] logs, double[] gradient, CancellationToken cancel)
    {
        if (!Hyperparameters.AreInRange(logs) || !TryCondition(logs, cancel))
            return double.PositiveInfinity;

        WriteLikelihoodGradient(gradient, cancel);
        var misfit = (Rows.Dot(targets, Solution) + Factor.LogDeterminant()) / 2;
        var loss = misfit + Hyperparameters.Penalty(logs, bands: grouping.Shares[0].Length, gradient);

        var isFinite = double.IsFinite(loss) && gradient.All(double.IsFinite);
        return isFinite ? loss : double.PositiveInfinity;
    }

    private void WriteLikelihoodGradient(double[] gradient, CancellationToken cancel)
    {
        // Only the matrix's factor is needed from here on, so the inverse takes its place.
        var inverse = covariance.Matrix;
        Factor.Invert(inverse, cancel);

        covarianceGradient ??= new(covariance, inverse, Solution);
        covarianceGradient.Write(Kernel, gradient, cancel);
    }
}

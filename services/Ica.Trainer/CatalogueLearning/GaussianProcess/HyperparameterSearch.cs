using Ica.Core.Sites;
using Ica.Trainer.Jobs;

namespace Ica.Trainer.CatalogueLearning.GaussianProcess;

/// <summary>A grouping with the hyperparameters that were found for it.</summary>
/// <param name="Loss">Minus their log posterior, or 0 if they were kept from the warm start.</param>
internal sealed record FittedGrouping(Grouping Grouping, Evidence Evidence, V1.LearnerState State, double Loss);

/// <summary>Finds the grouping and the hyperparameters under which a bidder's reports are likeliest.</summary>
internal sealed class HyperparameterSearch(Job job, Report[] reports, double largestValue, CancellationToken cancel)
{
    /// <summary>
    /// The log evidence by which a later grouping must beat an earlier one. Early reports are few, and favour flexible
    /// models by chance.
    /// </summary>
    private const double Margin = 10;

    /// <summary>Bounds the work of one fit, so that large problems get fewer iterations and not more time.</summary>
    private const double MostMultiplyAdds = 4e9;

    /// <summary>An iteration factors the covariance, inverts it and differentiates it, at about equal cost.</summary>
    private const double PassesPerIteration = 3;

    private const int FewestIterations = 2;

    // A fit costs more, and changes less, the more reports there are. So they must grow by a share that rises with
    // their number: 50 by 10%, and 100 or more by 20%. The posterior always uses them all.
    private const double ReportsPerUnitOfGrowth = 500;
    private const double MostGrowth = 0.2;

    /// <summary>No site starts below this share of the highest value per size, so its logarithm is finite.</summary>
    private const double LeastDensityShare = 1e-4;

    // A fit whose covariance cannot be factored is tried again with more jitter.
    private const double JitterGrowth = 1000;
    private const double MostJitter = 1;

    public FittedGrouping BestGrouping()
    {
        // The grouping is chosen once: a warm start allows only its own.
        var label = job.WarmStart is { SiteLabel: not "" } warm ? warm.SiteLabel : job.Settings.SiteLabel;
        var groupings = job.Groupings(label);

        var best = FitGrouping(groupings[0]);
        foreach (var grouping in groupings.Skip(1))
        {
            var rival = FitGrouping(grouping);
            if (rival.Loss < best.Loss - Margin)
                best = rival;
        }

        return best;
    }

    private FittedGrouping FitGrouping(Grouping grouping)
    {
        var sizes = SiteSizes.Of(job.Catalogue, grouping.Layout);
        var bands = grouping.Shares[0].Length;
        Bundle[] bundles = [.. reports.Select(report => report.Bundle)];
        double[] targets = [.. reports.Select(report => report.Value / largestValue)];
        var evidence = new Evidence(grouping, sizes, bundles, targets);

        var warm = job.WarmStart;
        if (warm is null || !Hyperparameters.AreUsable(warm.Hyperparameters, bands, sizes.Length))
        {
            // A cold start has further to go, so it gets twice the iterations.
            var coldStart = Hyperparameters.Start(bands, FirstSiteLogs(grouping.Layout, sizes));
            return Optimise(grouping, evidence, coldStart, 2 * job.Settings.Iterations);
        }

        double[] warmStart = [.. warm.Hyperparameters];
        evidence.FixIrrelevantSites(warmStart);
        if (IsStale(warm.FittedReports, grouping.Layout, evidence.Irrelevant))
            return Optimise(grouping, evidence, warmStart, job.Settings.Iterations);

        return new(grouping, evidence, warm, Loss: 0);
    }

    private FittedGrouping Optimise(Grouping grouping, Evidence evidence, double[] start, int mostIterations)
    {
        var affordable = Math.Max(AffordableIterations(grouping), FewestIterations);
        var iterations = (int)Math.Min(affordable, mostIterations);
        var minimum = Minimise(evidence, start, iterations);

        var state = new V1.LearnerState
        {
            SiteLabel = grouping.Label,
            Hyperparameters = { minimum.Point },
            FittedReports = reports.Length,
        };
        return new(grouping, evidence, state, minimum.Value);
    }

    private Lbfgs.Evaluation Minimise(Evidence evidence, double[] start, int iterations)
    {
        while (true)
        {
            var minimum = Lbfgs.Minimise(
                (logs, gradient) => evidence.Evaluate(logs, gradient, cancel),
                start,
                iterations
            );
            if (double.IsFinite(minimum.Value))
                return minimum;

            evidence.Jitter *= JitterGrowth;
            if (evidence.Jitter > MostJitter)
                return minimum;
        }
    }

    private double AffordableIterations(Grouping grouping)
    {
        var count = reports.Length;
        var states = grouping.Shares.Length;
        var sites = grouping.Layout.Sites.Length;

        var multiplyAddsPerIteration = PassesPerIteration * count * (count + 2 * states) * (count + sites);
        return MostMultiplyAdds / multiplyAddsPerIteration;
    }

    /// <summary>Whether hyperparameters that were fitted to the first reports should be fitted again.</summary>
    private bool IsStale(int fittedReports, SiteLayout layout, bool[] irrelevant)
    {
        var growth = Math.Min(MostGrowth, fittedReports / ReportsPerUnitOfGrowth);
        var haveShrunk = reports.Length < fittedReports;
        var haveGrown = reports.Length >= fittedReports * (1 + growth);
        if (haveShrunk || haveGrown)
            return true;

        // A bid on a site that the model had given up is news in any case.
        var newLots = reports.Skip(fittedReports).SelectMany(report => report.Bundle.Lots);
        return newLots.Any(lot => irrelevant[layout.SiteOf(lot.Good)]);
    }

    /// <summary>
    /// The logarithm of each site's first weight: its density relative to the median site's, where one is known.
    /// </summary>
    private double[] FirstSiteLogs(SiteLayout layout, double[] sizes)
    {
        var logs = new double[sizes.Length];
        var densities = DensitiesBySite(layout, sizes);
        var floor = LeastDensityShare * densities.Values.DefaultIfEmpty().Max();
        if (floor == 0)
            return logs;

        var median = densities.Values.Order().ElementAt(densities.Count / 2);
        foreach (var (site, density) in densities)
            logs[site] = Math.Log(Math.Max(density, floor) / Math.Max(floor, median));
        return logs;
    }

    /// <summary>For each site that was reported alone, the best such value per unit of its size.</summary>
    private Dictionary<int, double> DensitiesBySite(SiteLayout layout, double[] sizes)
    {
        var onOneSite = reports.Where(report => layout.IsOneSite(report.Bundle));
        var bySite = onOneSite.GroupBy(report => layout.SiteOf(report.Bundle.Goods[0]));
        return bySite.ToDictionary(site => site.Key, site => site.Max(report => report.Value) / sizes[site.Key]);
    }
}

using Ica.Trainer.CatalogueLearning.GaussianProcess;
using Ica.Trainer.CatalogueLearning.Packages;
using Ica.Trainer.Jobs;

namespace Ica.Trainer.CatalogueLearning;

/// <summary>
/// Explains a bidder's reports by smooth effects of the catalogue's sites, or by a few all-or-nothing packages,
/// whichever better predicts the reports that it was not shown. It sees the catalogue and this bidder's reports, and
/// nothing else.
/// </summary>
internal static class CatalogueLearner
{
    /// <summary>An error below this share of the mean report leaves packages nothing to explain.</summary>
    private const double NegligibleErrorShare = 0.05;

    /// <summary>Reports repeat few values if there are at most this many distinct values per report.</summary>
    private const double FewValuesShare = 0.5;

    /// <summary>
    /// A bidder who values some site on its own may really have no use for the rest, so there the sign must be clearer.
    /// </summary>
    private const double FewValuesShareWithLoneSite = 0.2;

    public static Fit Train(Job job, CancellationToken cancel)
    {
        Report[] reports = [.. job.Reports.Where(report => !report.Bundle.IsEmpty)];

        var packages = new PackageLearner(job, reports, cancel);
        if (packages.IsAffordable && RepeatFewValues(job, reports))
            return packages.Train() with { State = job.WarmStart };

        var sites = new SiteLearner(job, reports, cancel);
        var siteError = sites.HeldOutError();
        var fit = PackagesPredictBetter(packages, siteError, reports)
            ? packages.Train()
            : sites.Train() with
            {
                HeldOutError = siteError,
            };

        // Whichever wins, the next round starts from the site model's hyperparameters.
        return fit with
        {
            State = sites.State,
        };
    }

    /// <summary>
    /// Such reports mean packages, and cross-validation would miss it: the site model fits them too, by wrongly giving
    /// up most goods.
    /// </summary>
    private static bool RepeatFewValues(Job job, Report[] reports)
    {
        var layout = job.Groupings(job.Settings.SiteLabel)[0].Layout;
        var valuesLoneSite = reports.Any(report => report.Value > 0 && layout.IsOneSite(report.Bundle));
        var share = valuesLoneSite ? FewValuesShareWithLoneSite : FewValuesShare;

        var distinctValues = reports.DistinctBy(report => report.Value).Count();
        return distinctValues <= share * reports.Length;
    }

    private static bool PackagesPredictBetter(PackageLearner packages, double siteError, Report[] reports)
    {
        var negligibleError = NegligibleErrorShare * reports.Average(report => report.Value);
        return siteError > negligibleError && packages.IsAffordable && packages.PredictsBetterThan(siteError);
    }
}

using Ica.Trainer.GaussianProcess;
using Ica.Trainer.Packages;

namespace Ica.Trainer;

/// <summary>
/// Explains a bidder's reports by smooth effects of the catalogue's sites, or by a few all-or-nothing packages, whichever better predicts
/// the reports that it was not shown. It sees the catalogue and this bidder's reports, and nothing else.
/// </summary>
internal static class CatalogueLearner
{
    /// <summary>An error below this share of the mean report leaves packages nothing to explain.</summary>
    private const double GoodEnough = 0.05;

    public static Fit Train(Job job, CancellationToken cancel)
    {
        Report[] reports = [.. job.Reports.Where(report => !report.Bundle.IsEmpty)];
        var packages = new PackageLearner(job, reports, cancel);
        if (packages.IsAffordable && RepeatFewValues(job, reports))
            return packages.Fit() with { State = job.WarmStart };
        var sites = new SiteLearner(job, reports, cancel);
        var error = sites.HeldOutError();
        var isPackages =
            error > GoodEnough * reports.Average(report => report.Value)
            && packages.IsAffordable
            && packages.PredictsBetterThan(error);
        return (isPackages ? packages.Fit() : sites.Fit()) with { State = sites.State };
    }

    /// <summary>
    /// Such reports mean packages, and cross-validation would miss it: the site model fits them too, by wrongly giving up most goods.
    /// A bidder who values some site on its own may really have no use for the rest, so there the sign must be clearer.
    /// </summary>
    private static bool RepeatFewValues(Job job, Report[] reports)
    {
        var layout = job.Groupings(job.Settings.SiteLabel)[0].Layout;
        return reports.DistinctBy(report => report.Value).Count()
            <= (reports.Any(report => report.Value > 0 && layout.IsOneSite(report.Bundle)) ? 0.2 : 0.5)
                * reports.Length;
    }
}

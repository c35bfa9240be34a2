using Ica.Core.Models;
using Ica.Trainer.Jobs;

namespace Ica.Trainer.CatalogueLearning.Packages;

/// <summary>
/// Learns a bidder who wants one of a few packages, from a committee of explanations of its reports. An explanation is
/// a set of packages that gives each report its value.
/// </summary>
internal sealed class PackageLearner(Job job, Report[] reports, CancellationToken cancel)
{
    private const int CommitteeSize = 32;
    private const int Folds = 10;

    /// <summary>The explanations drawn for each fold, whose median is the prediction.</summary>
    private const int JudgesPerFold = 3;

    /// <summary>Bounds the visits to a report in one pass of one explanation.</summary>
    private const double MostReportVisits = 2e7;

    // The tolerance is somewhat more than the worst imprecision seen, within these bounds.
    private const double ToleranceMargin = 1.5;
    private const double LeastTolerance = 1e-9;
    private const double MostTolerance = 0.2;

    /// <summary>Values that differ by less than this share differ by rounding only.</summary>
    private const double Rounding = 1e-9;

    /// <summary>What holding every unit costs, as a share of the largest report. It only breaks ties.</summary>
    private const double DisposalShare = 1e-4;

    private readonly Rng rng = Rng.For(job.Seed, "packages");
    private double? tolerance;

    /// <summary>Each explanation goes through all reports several times for every lot of every value.</summary>
    public bool IsAffordable
    {
        get
        {
            var onePerValue = reports.DistinctBy(report => report.Value);
            var lots = onePerValue.Sum(report => (double)report.Bundle.Goods.Length);
            return reports.Length * lots <= MostReportVisits;
        }
    }

    /// <summary>
    /// Whether the mean absolute error under cross-validation is below this one. It stops as soon as it cannot be.
    /// </summary>
    public bool PredictsBetterThan(double meanError)
    {
        var errorToSpare = meanError * reports.Length;
        var folds = Math.Min(Folds, reports.Length);
        for (var fold = 0; fold < folds && errorToSpare > 0; fold++)
            errorToSpare -= HeldOutError(fold);

        return errorToSpare > 0;
    }

    public Fit Train()
    {
        var committee = DrawExplanations(reports, Math.Max(CommitteeSize, job.Samples));
        var disposalCost = DisposalShare * reports.Max(report => report.Value) / job.Catalogue.Units.Sum();

        var model = new PackageModel(PooledPackages(committee), disposalCost);
        var samples = committee.Take(job.Samples).Select(member => member with { DisposalCost = disposalCost });
        return Fit.Of(job, model) with
        {
            Samples = [.. samples],
            Probes = new Probing(job, reports, committee, rng).Choose(cancel),
        };
    }

    private static double MedianValue(PackageModel[] judges, Bundle bundle) =>
        judges.Select(judge => judge.Value(bundle)).Order().ElementAt(judges.Length / 2);

    /// <summary>Every package that a member believes in, at the committee's mean value, the most voted first.</summary>
    private static IEnumerable<Report> BelievedPackages(PackageModel[] committee)
    {
        var votes = committee.SelectMany(member => member.Packages).CountBy(package => package.Bundle);
        var bundles = votes.OrderByDescending(vote => vote.Value).Select(vote => vote.Key);
        return bundles.Select(bundle => new Report(bundle, committee.Average(member => member.Value(bundle))));
    }

    /// <summary>A package adds nothing if a smaller one within it is worth as much.</summary>
    private static bool MakesRedundant(Report part, Report whole) =>
        part.Value >= whole.Value * (1 - Rounding)
        && part.Bundle.FitsIn(whole.Bundle)
        && !part.Bundle.Equals(whole.Bundle);

    /// <summary>The total error on one fold's reports, when they are predicted from all the others.</summary>
    private double HeldOutError(int fold)
    {
        Report[] shown = [.. reports.Where((_, index) => index % Folds != fold)];
        var heldOut = reports.Where((_, index) => index % Folds == fold);

        var judges = DrawExplanations(shown, JudgesPerFold);
        return heldOut.Sum(report => Math.Abs(report.Value - MedianValue(judges, report.Bundle)));
    }

    /// <summary>The reports, which are packages too, and all that the committee believes in.</summary>
    private Report[] PooledPackages(PackageModel[] committee)
    {
        var reported = reports.Where(report => report.Value > 0);
        var distinct = reported.Concat(BelievedPackages(committee)).DistinctBy(package => package.Bundle);
        Report[] packages = [.. distinct.Take(Limits.ReportsPerBidder)];

        return [.. packages.Where(package => !packages.Any(part => MakesRedundant(part, package)))];
    }

    private PackageModel[] DrawExplanations(Report[] shown, int count)
    {
        tolerance ??= EstimateTolerance();
        var posterior = new PackagePosterior(shown, job.Catalogue.Count, tolerance.Value);

        var explanations = new PackageModel[count];
        for (var k = 0; k < count; k++)
            explanations[k] = new(posterior.Draw(rng, cancel), DisposalCost: 0);
        return explanations;
    }

    /// <summary>How imprecise the bidder is, as shown by bundles that it values below their own parts.</summary>
    private double EstimateTolerance() =>
        Math.Clamp(ToleranceMargin * reports.Max(Shortfall), LeastTolerance, MostTolerance);

    /// <summary>The largest share by which a report falls below one of its parts.</summary>
    private double Shortfall(Report whole)
    {
        var counts = whole.Bundle.ToCounts(job.Catalogue.Count);
        var bestPart = whole.Value;
        foreach (var part in reports)
        {
            if (part.Value > bestPart && part.Bundle.FitsIn(counts))
                bestPart = part.Value;
        }

        return bestPart > 0 ? 1 - whole.Value / bestPart : 0;
    }
}

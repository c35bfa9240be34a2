using Ica.Core.Models;

namespace Ica.Trainer.Packages;

/// <summary>Learns a bidder who wants one of a few packages, from a committee of explanations of its reports.</summary>
internal sealed class PackageLearner(Job job, Report[] reports, CancellationToken cancel)
{
    private const int Folds = 10;
    private const int Judges = 3;
    private const int Committee = 32;
    private const double MostTolerance = 0.2;

    private readonly Rng rng = Rng.For(job.Seed, "packages");

    /// <summary>Each explanation goes through all reports several times for every lot of every value.</summary>
    public bool IsAffordable =>
        reports.Length * reports.DistinctBy(report => report.Value).Sum(report => (double)report.Bundle.Goods.Length)
        <= 2e7;

    /// <summary>How imprecise the bidder is, as shown by bundles that it values below their own parts.</summary>
    private double Tolerance =>
        field > 0 ? field : field = Math.Clamp(1.5 * reports.Max(Shortfall), 1e-9, MostTolerance);

    /// <summary>Whether the mean absolute error under cross-validation is below this one. It stops as soon as it cannot be.</summary>
    public bool PredictsBetterThan(double error)
    {
        var left = error * reports.Length;
        for (var fold = 0; fold < Math.Min(Folds, reports.Length) && left > 0; fold++)
        {
            var judges = Explain([.. reports.Where((_, r) => r % Folds != fold)], Judges);
            left -= reports
                .Where((_, r) => r % Folds == fold)
                .Sum(report =>
                    Math.Abs(
                        report.Value - judges.Select(judge => judge.Value(report.Bundle)).Order().ElementAt(Judges / 2)
                    )
                );
        }

        return left > 0;
    }

    /// <summary>The model holds every package that a member believes in, at the committee's mean value. The reports are packages too.</summary>
    public Fit Fit()
    {
        var committee = Explain(reports, Math.Max(Committee, job.Samples));
        var disposalCost = 1e-4 * reports.Max(report => report.Value) / job.Catalogue.Units.Sum();
        var believed = committee
            .SelectMany(member => member.Packages)
            .CountBy(package => package.Bundle)
            .OrderByDescending(votes => votes.Value)
            .Select(votes => new Report(votes.Key, committee.Average(member => member.Value(votes.Key))));
        Report[] packages =
        [
            .. reports
                .Where(report => report.Value > 0)
                .Concat(believed)
                .DistinctBy(package => package.Bundle)
                .Take(Limits.ReportsPerBidder),
        ];
        return Trainer.Fit.Of(
            job,
            new PackageModel(
                [.. packages.Where(package => !packages.Any(part => Explains(part, package)))],
                disposalCost
            )
        ) with
        {
            Samples = [.. committee.Take(job.Samples).Select(member => member with { DisposalCost = disposalCost })],
            Probes = new Probing(job, reports, committee, rng).Choose(cancel),
        };

        static bool Explains(Report part, Report whole) =>
            part.Value >= whole.Value * (1 - 1e-9)
            && part.Bundle.FitsIn(whole.Bundle)
            && !part.Bundle.Equals(whole.Bundle);
    }

    /// <summary>The largest share by which a report falls below one of its parts.</summary>
    private double Shortfall(Report whole)
    {
        var (counts, best) = (whole.Bundle.ToCounts(job.Catalogue.Count), whole.Value);
        foreach (var part in reports)
            best = part.Value > best && part.Bundle.FitsIn(counts) ? part.Value : best;
        return best > 0 ? 1 - whole.Value / best : 0;
    }

    private PackageModel[] Explain(Report[] known, int count)
    {
        var posterior = new PackagePosterior(known, job.Catalogue.Count, Tolerance);
        return [.. Enumerable.Range(0, count).Select(_ => new PackageModel(posterior.Draw(rng, cancel), 0))];
    }
}

using Ica.Core.Models;
using Ica.Core.Sites;

namespace Ica.Trainer.GaussianProcess;

/// <summary>A Gaussian process whose kernel is built from the published catalogue, fitted to one bidder's reports.</summary>
internal sealed class SiteLearner
{
    /// <summary>The log evidence by which a later grouping must beat an earlier one. Early reports are few, and favour flexible models by chance.</summary>
    private const double Margin = 10;

    /// <summary>Bounds the multiply-adds of one fit, so that large problems get fewer iterations and not more time.</summary>
    private const double MostWork = 4e9;

    private readonly Job job;
    private readonly Report[] reports;
    private readonly double largest;
    private readonly CancellationToken cancel;
    private readonly Grouping grouping;
    private readonly Evidence evidence;

    public SiteLearner(Job job, Report[] reports, CancellationToken cancel)
    {
        (this.job, this.cancel, this.reports, largest) = (job, cancel, reports, reports.Max(report => report.Value));
        var label = job.WarmStart is { SiteLabel: not "" } warm ? warm.SiteLabel : job.Settings.SiteLabel;
        (grouping, evidence, State, _) = job.Groupings(label)
            .Select(Optimise)
            .Aggregate((best, other) => other.Value < best.Value - Margin ? other : best);

        // Enough jitter always makes the covariance positive definite.
        double[] logs = [.. State.Hyperparameters];
        evidence.FixIrrelevantSites(logs);
        while (!evidence.Condition(logs, cancel) && evidence.Jitter < 1e60)
            evidence.Jitter *= 100;
    }

    public V1.LearnerState State { get; }

    /// <summary>Each site's population if the catalogue gives one, or else its first number that is always positive, or else 1.</summary>
    public static double[] Sizes(Catalogue catalogue, SiteLayout layout)
    {
        var key = catalogue
            .Goods[0]
            .Numbers.Keys.Where(name => catalogue.Goods.All(good => good.Numbers.GetValueOrDefault(name) > 0))
            .OrderBy(name => name != "population")
            .ThenBy(name => name, StringComparer.Ordinal)
            .FirstOrDefault();
        return
        [
            .. layout.Sites.Select(site =>
                key is null ? 1 : Math.Max(1e-30, site.Goods.Average(g => catalogue.Goods[g].Numbers[key]))
            ),
        ];
    }

    /// <summary>The mean absolute error in predicting each report from all the others.</summary>
    public double HeldOutError() =>
        largest
        * evidence
            .Solution.Zip(evidence.Factor.InverseDiagonal(cancel), (weight, precision) => Math.Abs(weight) / precision)
            .Average();

    public Fit Fit()
    {
        var kernel = evidence.Kernel;
        SiteTerms[] terms =
        [
            .. kernel.Weights.Select(
                (weight, c) => new SiteTerms(weight, kernel.Relevance[c], evidence.Irrelevant[c], [])
            ),
        ];
        byte[] centres =
        [
            .. reports.SelectMany(report =>
                Array.ConvertAll(grouping.Layout.States(report.Bundle), state => (byte)state)
            ),
        ];
        var model = new SiteModel(
            grouping.Layout,
            terms,
            kernel.Fills,
            kernel.OwnTable,
            kernel.SharedTable,
            kernel.Synergy,
            centres,
            [.. evidence.Solution.Select(weight => weight * largest)]
        );

        // The mean misses a report by its coefficient times its noise variance.
        var r = -1;
        return Trainer.Fit.Of(
            job,
            model,
            [
                .. job.Reports.Select(report =>
                    report.Bundle.IsEmpty ? 0 : report.Value - model.Coefficients[++r] * evidence.NoiseVariances[r]
                ),
            ]
        ) with
        {
            Samples = Samples(model),
        };
    }

    private (Grouping Grouping, Evidence Evidence, V1.LearnerState State, double Value) Optimise(Grouping candidate)
    {
        var sizes = Sizes(job.Catalogue, candidate.Layout);
        var objective = new Evidence(
            candidate,
            sizes,
            [.. reports.Select(report => report.Bundle)],
            [.. reports.Select(report => report.Value / largest)]
        );
        var bands = candidate.Shares[0].Length;
        var warm =
            job.WarmStart is { Hyperparameters: var known }
            && known.Count == Hyperparameters.Bands + bands + sizes.Length
            && known.All(log => Math.Abs(log) <= Hyperparameters.Range)
                ? job.WarmStart
                : null;
        var start = warm is null
            ? Hyperparameters.Start(bands, SiteWeights(candidate.Layout, sizes))
            : [.. warm.Hyperparameters];
        if (warm is not null)
            objective.FixIrrelevantSites(start);
        if (
            warm is not null
            && !IsStale(warm.FittedReports, good => objective.Irrelevant[candidate.Layout.SiteOf(good)])
        )
            return (candidate, objective, warm, 0);

        var work =
            3.0 * reports.Length * (reports.Length + 2 * candidate.Shares.Length) * (reports.Length + sizes.Length);
        var iterations = (int)Math.Clamp(MostWork / work, 2, job.Settings.Iterations * (warm is null ? 2 : 1));
        while (true)
        {
            var (logs, value) = Lbfgs.Minimise(
                (at, gradient) => objective.Evaluate(at, gradient, cancel),
                start,
                iterations
            );
            if (double.IsFinite(value) || (objective.Jitter *= 1000) > 1)
                return (
                    candidate,
                    objective,
                    new()
                    {
                        SiteLabel = candidate.Label,
                        Hyperparameters = { logs },
                        FittedReports = reports.Length,
                    },
                    value
                );
        }
    }

    /// <summary>
    /// A fit costs more, and changes less, the more reports there are: 50 must grow by 10%, and 100 or more by 20%. The posterior always uses
    /// them all. A bid on a site that the model had given up is news in any case.
    /// </summary>
    private bool IsStale(int fitted, Func<int, bool> isIrrelevant) =>
        reports.Length < fitted
        || reports.Length >= fitted * (1 + Math.Min(0.2, fitted / 500.0))
        || reports.Skip(fitted).Any(report => report.Bundle.Lots.Any(lot => isIrrelevant(lot.Good)));

    /// <summary>Starts each site's weight from the report on that site alone, where there is one, relative to the median site.</summary>
    private IEnumerable<double> SiteWeights(SiteLayout layout, double[] sizes)
    {
        var alone = reports
            .Where(report => layout.IsOneSite(report.Bundle))
            .GroupBy(report => layout.SiteOf(report.Bundle.Goods[0]))
            .ToDictionary(same => same.Key, same => same.Max(report => report.Value) / sizes[same.Key]);
        var floor = 1e-4 * alone.Values.DefaultIfEmpty().Max();
        if (floor == 0)
            return sizes.Select(_ => 0.0);
        var median = Math.Max(floor, alone.Values.Order().ElementAt(alone.Count / 2));
        return sizes.Select(
            (_, c) => alone.TryGetValue(c, out var density) ? Math.Log(Math.Max(density, floor) / median) : 0
        );
    }

    /// <summary>Thompson samples: additive draws from the prior, corrected so that they fit the reports as the mean does.</summary>
    private ValueModel[] Samples(SiteModel mean)
    {
        if (job.Samples == 0)
            return [];
        var (own, common, spread) = (
            Root(mean.Own),
            Root(mean.Shared),
            largest * Math.Sqrt(1 + mean.Synergy.Scale + mean.Synergy.Pattern)
        );
        int[][] holdings = [.. reports.Select(report => mean.Layout.Holdings(report.Bundle))];
        return [.. Enumerable.Range(0, job.Samples).Select(k => Sample(Rng.For(job.Seed, "sample", k)))];

        SiteModel Sample(Rng rng)
        {
            var shared = common.Sample(rng);
            SiteTerms[] terms = [.. mean.Terms.Zip(mean.Layout.Sites, (term, site) =>
                {
                    var draw = own.Sample(rng);
                    return term with
                    {
                        Offsets = Array.ConvertAll(site.States, state =>
                            state == 0 ? 0 : spread * term.Weight * (draw[state] + shared[state])
                        ),
                    };
                })];
            double[] residuals =
            [
                .. reports.Select(
                    (report, r) =>
                        report.Value
                        - holdings[r].Select((holding, c) => terms[c].Offsets[holding]).Sum()
                        - largest * Math.Sqrt(evidence.NoiseVariances[r]) * rng.Normal()
                ),
            ];
            evidence.Factor.Solve(residuals);
            return mean with { Terms = terms, Coefficients = residuals };
        }

        Cholesky Root(double[] table)
        {
            var root = new Cholesky(mean.Fills.Length);
            for (
                var jitter = 1e-12 * (table.Max() + 1e-30);
                !root.TryFactor(table, [.. mean.Fills.Select(_ => jitter)], cancel);

            )
                jitter *= 100;
            return root;
        }
    }
}

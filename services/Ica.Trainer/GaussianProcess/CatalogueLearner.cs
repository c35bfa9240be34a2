using Ica.Core.Models;
using Ica.Core.Sites;

namespace Ica.Trainer.GaussianProcess;

/// <summary>A Gaussian process whose kernel is built from the published catalogue. It sees that and one bidder's reports, and nothing else.</summary>
internal sealed class CatalogueLearner
{
    /// <summary>The log evidence by which a later grouping must beat an earlier one. Early reports are few, and favour flexible models by chance.</summary>
    private const double Margin = 10;

    /// <summary>Bounds the multiply-adds of one fit, so that large problems get fewer iterations and not more time.</summary>
    private const double MostWork = 4e9;

    private readonly Job job;
    private readonly Report[] reports;
    private readonly double largest;
    private readonly CancellationToken cancel;

    private CatalogueLearner(Job job, CancellationToken cancel) =>
        (this.job, this.cancel, reports, largest) = (job, cancel, [.. job.Reports.Where(report => !report.Bundle.IsEmpty)], job.Reports.Max(report => report.Value));

    public static Fit Train(Job job, CancellationToken cancel) => new CatalogueLearner(job, cancel).Train();

    /// <summary>Each site's population if the catalogue gives one, or else its first number that is always positive, or else 1.</summary>
    public static double[] Sizes(Catalogue catalogue, SiteLayout layout)
    {
        var key = catalogue.Goods[0].Numbers.Keys.Where(name => catalogue.Goods.All(good => good.Numbers.GetValueOrDefault(name) > 0)).OrderBy(name => name != "population").ThenBy(name => name, StringComparer.Ordinal).FirstOrDefault();
        return [.. layout.Sites.Select(site => key is null ? 1 : Math.Max(1e-30, site.Goods.Average(g => catalogue.Goods[g].Numbers[key])))];
    }

    private Fit Train()
    {
        var label = job.WarmStart is { SiteLabel: not "" } warm ? warm.SiteLabel : job.Settings.SiteLabel;
        var (grouping, evidence, logs, _) = Grouping.Of(job.Catalogue, label).Select(Optimise).Aggregate((best, other) => other.Value < best.Value - Margin ? other : best);

        // Enough jitter always makes the covariance positive definite.
        evidence.Evaluate(logs, new double[logs.Length], cancel);
        evidence.Irrelevant = evidence.Kernel.Irrelevant();
        while (double.IsInfinity(evidence.Evaluate(logs, new double[logs.Length], cancel)) && evidence.Jitter < 1e60) evidence.Jitter *= 100;
        var kernel = evidence.Kernel;
        SiteTerms[] terms = [.. kernel.Weights.Select((weight, c) => new SiteTerms(weight, kernel.Relevance[c], evidence.Irrelevant[c], []))];
        var model = new SiteModel(grouping.Layout, terms, kernel.Fills, kernel.OwnTable, kernel.SharedTable, kernel.Synergy, [.. reports.Select(report => report.Bundle)], [.. evidence.Solution.Select(weight => weight * largest)]);
        return Fit.Of(job, model) with
        {
            Samples = [.. Enumerable.Range(0, job.Samples).Select(k => Sample(model, evidence, Rng.For(job.Seed, "sample", k)))],
            State = new() { SiteLabel = grouping.Label, Hyperparameters = { logs } },
        };
    }

    private (Grouping Grouping, Evidence Evidence, double[] Logs, double Value) Optimise(Grouping grouping)
    {
        var sizes = Sizes(job.Catalogue, grouping.Layout);
        var evidence = new Evidence(grouping, sizes, [.. reports.Select(report => report.Bundle)], [.. reports.Select(report => report.Value / largest)]);
        var start = Hyperparameters.Start(grouping.Shares[0].Length, SiteWeights(grouping.Layout, sizes));
        var isWarm = job.WarmStart?.Hyperparameters is { } known && known.Count == start.Length && known.All(log => Math.Abs(log) <= Hyperparameters.Range);
        if (isWarm) start = [.. job.WarmStart!.Hyperparameters];
        if (isWarm) evidence.Irrelevant = new SiteKernel(grouping, new double[grouping.Shares.Length * grouping.Shares.Length], sizes, start).Irrelevant();

        var work = 3.0 * reports.Length * (reports.Length + 2 * grouping.Shares.Length) * (reports.Length + sizes.Length);
        var iterations = (int)Math.Clamp(MostWork / work, 2, job.Settings.Iterations * (isWarm ? 1 : 4));
        while (true)
        {
            var (logs, value) = Lbfgs.Minimise((at, gradient) => evidence.Evaluate(at, gradient, cancel), start, iterations);
            if (double.IsFinite(value) || (evidence.Jitter *= 1000) > 1) return (grouping, evidence, logs, value);
        }
    }

    /// <summary>Starts each site's weight from the report on that site alone, where there is one, relative to the median site.</summary>
    private IEnumerable<double> SiteWeights(SiteLayout layout, double[] sizes)
    {
        var alone = reports.Where(report => report.Bundle.Lots.Select(lot => layout.SiteOf(lot.Good)).Distinct().Count() == 1)
            .GroupBy(report => layout.SiteOf(report.Bundle.Goods[0])).ToDictionary(same => same.Key, same => same.Max(report => report.Value) / sizes[same.Key]);
        var floor = 1e-4 * alone.Values.DefaultIfEmpty().Max();
        if (floor == 0) return sizes.Select(_ => 0.0);
        var median = Math.Max(floor, alone.Values.Order().ElementAt(alone.Count / 2));
        return sizes.Select((_, c) => alone.TryGetValue(c, out var density) ? Math.Log(Math.Max(density, floor) / median) : 0);
    }

    /// <summary>A Thompson sample: an additive draw from the prior, corrected so that it fits the reports as the mean does.</summary>
    private SiteModel Sample(SiteModel mean, Evidence evidence, Rng rng)
    {
        var (own, shared) = (Root(mean.Own), Root(mean.Shared).Sample(rng));
        var spread = largest * Math.Sqrt(1 + mean.Synergy.Scale + mean.Synergy.Pattern);
        SiteTerms[] terms = [.. mean.Terms.Zip(mean.Layout.Sites, (term, site) =>
        {
            var draw = own.Sample(rng);
            return term with { Offsets = [.. site.States.Select(state => state == 0 ? 0 : spread * term.Weight * (draw[state] + shared[state]))] };
        })];
        double[] residuals = [.. reports.Select((report, r) =>
            report.Value - mean.Layout.Holdings(report.Bundle).Select((holding, c) => terms[c].Offsets[holding]).Sum() - largest * Math.Sqrt(evidence.NoiseVariances[r]) * rng.Normal())];
        evidence.Factor.Solve(residuals);
        return mean with { Terms = terms, Coefficients = residuals };

        Cholesky Root(double[] table)
        {
            var root = new Cholesky(mean.Fills.Length);
            for (var jitter = 1e-12 * (table.Max() + 1e-30); !root.TryFactor(table, [.. mean.Fills.Select(_ => jitter)], cancel);) jitter *= 100;
            return root;
        }
    }
}

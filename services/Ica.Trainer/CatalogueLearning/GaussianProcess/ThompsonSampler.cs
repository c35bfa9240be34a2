using Ica.Core.Models;
using Ica.Core.Sites;
using Ica.Trainer.LinearAlgebra;

namespace Ica.Trainer.CatalogueLearning.GaussianProcess;

/// <summary>
/// Draws plausible models: additive draws from the prior, corrected so that they fit the reports as the mean does.
/// </summary>
internal sealed class ThompsonSampler
{
    // A table of states is singular, so it is factored with the least jitter that serves.
    private const double FirstRelativeJitter = 1e-12;
    private const double SmallestVariance = 1e-30;
    private const double JitterGrowth = 100;

    private readonly SiteModel mean;
    private readonly Evidence evidence;
    private readonly Report[] reports;
    private readonly double largestValue;
    private readonly Cholesky ownPrior;
    private readonly Cholesky sharedPrior;
    private readonly int[][] holdingsByReport;

    /// <summary>Turns a draw into money, and widens it by the variance that synergies would add.</summary>
    private readonly double spread;

    /// <param name="evidence">Conditioned on the reports, in units of the largest value.</param>
    public ThompsonSampler(
        SiteModel mean,
        Evidence evidence,
        Report[] reports,
        double largestValue,
        CancellationToken cancel
    )
    {
        this.mean = mean;
        this.evidence = evidence;
        this.reports = reports;
        this.largestValue = largestValue;

        ownPrior = FactorTable(mean.Own, mean.Fills.Length, cancel);
        sharedPrior = FactorTable(mean.Shared, mean.Fills.Length, cancel);
        holdingsByReport = [.. reports.Select(report => mean.Layout.Holdings(report.Bundle))];
        spread = largestValue * Math.Sqrt(1 + mean.Synergy.Scale + mean.Synergy.Pattern);
    }

    public ValueModel[] Draw(int count, long seed) =>
        [.. Enumerable.Range(0, count).Select(index => DrawOne(Rng.For(seed, "sample", index)))];

    private static Cholesky FactorTable(double[] table, int states, CancellationToken cancel)
    {
        var factor = new Cholesky(states);
        var jitter = FirstRelativeJitter * (table.Max() + SmallestVariance);
        while (!factor.TryFactor(table, [.. Enumerable.Repeat(jitter, states)], cancel))
            jitter *= JitterGrowth;
        return factor;
    }

    /// <summary>sample(x) = prior(x) + k(x, reports) K^-1 (values - prior(reports) - noise).</summary>
    private SiteModel DrawOne(Rng rng)
    {
        var prior = DrawFromPrior(rng);

        var coefficients = NoisyResiduals(prior, rng);
        evidence.Factor.Solve(coefficients);

        return mean with
        {
            Terms = prior,
            Coefficients = coefficients,
        };
    }

    /// <summary>One draw over states that all sites share, and one for each site of its own.</summary>
    private SiteTerms[] DrawFromPrior(Rng rng)
    {
        var shared = sharedPrior.Sample(rng);

        var terms = new SiteTerms[mean.Terms.Length];
        foreach (var (site, term) in mean.Terms.Index())
        {
            var own = ownPrior.Sample(rng);
            terms[site] = term with { Offsets = Offsets(mean.Layout.Sites[site], term.Weight, own, shared) };
        }

        return terms;
    }

    /// <summary>The drawn money for each holding of a site. State 0 is the empty one, which is worth nothing.</summary>
    private double[] Offsets(Site site, double weight, double[] own, double[] shared) =>
        Array.ConvertAll(site.States, state => state == 0 ? 0 : spread * weight * (own[state] + shared[state]));

    private double[] NoisyResiduals(SiteTerms[] prior, Rng rng)
    {
        var residuals = new double[reports.Length];
        for (var r = 0; r < reports.Length; r++)
        {
            var priorValue = holdingsByReport[r].Select((holding, site) => prior[site].Offsets[holding]).Sum();
            var noise = largestValue * Math.Sqrt(evidence.NoiseVariances[r]) * rng.Normal();
            residuals[r] = reports[r].Value - priorValue - noise;
        }

        return residuals;
    }
}

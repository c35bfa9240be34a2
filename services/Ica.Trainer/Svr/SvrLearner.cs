using Ica.Core.Models;

namespace Ica.Trainer.Svr;

/// <summary>Support vector regression without an intercept: f(x) is the sum over reports k of beta[k] kernel(x[k], x).</summary>
internal static class SvrLearner
{
    public static ValueModel Train(Job job, CancellationToken cancel)
    {
        var (size, goods, settings) = (job.Reports.Length, job.Catalogue.Count, job.Settings);
        Bundle[] bundles = [.. job.Reports.Select(report => report.Bundle)];
        var radial = job.Learner is V1.Learner.SvrGaussian or V1.Learner.SvrExponential
            ? new KernelExpansion(bundles, [], settings.Gamma, job.Learner == V1.Learner.SvrExponential)
            : null;
        var gamma = job.Learner == V1.Learner.SvrQuadratic ? settings.Gamma : 0;

        var kernel = new double[size * size];
        for (var k = 0; k < size; k++)
        {
            cancel.ThrowIfCancellationRequested();
            double[] counts = [.. bundles[k].ToCounts(goods).Select(count => (double)count)];
            for (var l = 0; l <= k; l++)
            {
                var dot = bundles[l].Cost(counts);
                kernel[k * size + l] = kernel[l * size + k] = radial?.Kernel(
                    KernelExpansion.SquaredDistance(bundles[k], bundles[l])
                )
                    ?? dot + gamma * dot * dot;
            }
        }

        var beta = SvrDual.Solve(
            kernel,
            [.. job.Reports.Select(report => report.Value * job.Factor)],
            settings.C,
            settings.Epsilon,
            cancel
        );
        double[] coefficients = [.. beta.Select(coefficient => coefficient / job.Factor)];
        return radial is null
            ? Expand(bundles, coefficients, gamma, goods)
            : radial with
            {
                Coefficients = coefficients,
            };
    }

    /// <summary>Multiplies out x.x' + gamma (x.x')^2.</summary>
    private static QuadraticForm Expand(Bundle[] bundles, double[] coefficients, double gamma, int goods)
    {
        var (linear, pairs) = (new double[goods], new double[gamma == 0 ? 0 : goods * (goods + 1) / 2]);
        foreach (var (bundle, coefficient) in bundles.Zip(coefficients))
        {
            for (var a = 0; a < bundle.Goods.Length; a++)
            {
                var (j, weight) = (bundle.Goods[a], coefficient * bundle.Counts[a]);
                linear[j] += weight;
                for (var b = a; b < bundle.Goods.Length && gamma != 0; b++)
                    pairs[QuadraticForm.PairIndex(j, bundle.Goods[b], goods)] +=
                        (a == b ? 1 : 2) * gamma * weight * bundle.Counts[b];
            }
        }

        return new(linear, pairs);
    }
}

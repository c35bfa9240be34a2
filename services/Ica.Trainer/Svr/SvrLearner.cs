using Ica.Core.Models;
using Ica.Trainer.Jobs;

namespace Ica.Trainer.Svr;

/// <summary>
/// Support vector regression without an intercept: f(x) is the sum over reports k of beta[k] kernel(x[k], x).
/// </summary>
internal static class SvrLearner
{
    public static ValueModel Train(Job job, CancellationToken cancel)
    {
        Bundle[] bundles = [.. job.Reports.Select(report => report.Bundle)];
        var isRadial = job.Learner is V1.Learner.SvrGaussian or V1.Learner.SvrExponential;
        return isRadial ? TrainRadial(job, bundles, cancel) : TrainPolynomial(job, bundles, cancel);
    }

    /// <summary>The kernel falls with the distance between two bundles.</summary>
    private static KernelExpansion TrainRadial(Job job, Bundle[] bundles, CancellationToken cancel)
    {
        var isExponential = job.Learner == V1.Learner.SvrExponential;
        var expansion = new KernelExpansion(bundles, [], job.Settings.Gamma, isExponential);

        var kernel = RadialKernel(bundles, expansion, cancel);
        return expansion with { Coefficients = Coefficients(job, kernel, cancel) };
    }

    /// <summary>The kernel is x.x' + gamma (x.x')^2, and the linear learner has a gamma of 0.</summary>
    private static QuadraticForm TrainPolynomial(Job job, Bundle[] bundles, CancellationToken cancel)
    {
        var gamma = job.Learner == V1.Learner.SvrQuadratic ? job.Settings.Gamma : 0;
        var goods = job.Catalogue.Count;

        var kernel = PolynomialKernel(bundles, gamma, goods, cancel);
        return MultiplyOut(bundles, Coefficients(job, kernel, cancel), gamma, goods);
    }

    private static double[] RadialKernel(Bundle[] bundles, KernelExpansion expansion, CancellationToken cancel)
    {
        var size = bundles.Length;
        var kernel = new double[size * size];
        for (var row = 0; row < size; row++)
        {
            cancel.ThrowIfCancellationRequested();
            for (var column = 0; column <= row; column++)
            {
                var entry = expansion.Kernel(KernelExpansion.SquaredDistance(bundles[row], bundles[column]));
                kernel[row * size + column] = entry;
                kernel[column * size + row] = entry;
            }
        }

        return kernel;
    }

    private static double[] PolynomialKernel(Bundle[] bundles, double gamma, int goods, CancellationToken cancel)
    {
        var size = bundles.Length;
        var kernel = new double[size * size];
        for (var row = 0; row < size; row++)
        {
            cancel.ThrowIfCancellationRequested();
            double[] counts = [.. bundles[row].ToCounts(goods).Select(count => (double)count)];
            for (var column = 0; column <= row; column++)
            {
                var dot = bundles[column].Cost(counts);
                var entry = dot + gamma * dot * dot;
                kernel[row * size + column] = entry;
                kernel[column * size + row] = entry;
            }
        }

        return kernel;
    }

    /// <summary>Solves for beta on the scaled values, and gives it in money.</summary>
    private static double[] Coefficients(Job job, double[] kernel, CancellationToken cancel)
    {
        double[] targets = [.. job.Reports.Select(report => report.Value * job.ScaleFactor)];
        var beta = SvrDual.Solve(kernel, targets, job.Settings.C, job.Settings.Epsilon, cancel);
        return [.. beta.Select(coefficient => coefficient / job.ScaleFactor)];
    }

    /// <summary>Turns the sum over reports into one weight for each good and one for each pair of goods.</summary>
    private static QuadraticForm MultiplyOut(Bundle[] bundles, double[] coefficients, double gamma, int goods)
    {
        var hasPairs = gamma != 0;
        var linear = new double[goods];
        var pairs = new double[hasPairs ? goods * (goods + 1) / 2 : 0];

        // linear[i] = sum over k of beta[k] x[k, i]
        // pairs[i, j] = gamma * sum over k of beta[k] x[k, i] x[k, j], counted twice where i and j differ
        foreach (var (bundle, coefficient) in bundles.Zip(coefficients))
        {
            for (var first = 0; first < bundle.Goods.Length; first++)
            {
                var good = bundle.Goods[first];
                var weight = coefficient * bundle.Counts[first];
                linear[good] += weight;
                if (!hasPairs)
                    continue;

                for (var second = first; second < bundle.Goods.Length; second++)
                {
                    var pair = QuadraticForm.PairIndex(good, bundle.Goods[second], goods);
                    var orderings = first == second ? 1 : 2;
                    pairs[pair] += orderings * gamma * weight * bundle.Counts[second];
                }
            }
        }

        return new(linear, pairs);
    }
}

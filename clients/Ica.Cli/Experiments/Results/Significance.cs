using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace Ica.Cli.Experiments;

/// <summary>Two-sided t-tests. With fewer than two observations they give NaN.</summary>
internal static class Significance
{
    public static double StandardError(double[] sample) => Math.Sqrt(sample.Variance() / sample.Length);

    public static double Welch(double[] first, double[] second)
    {
        var (a, b) = (first.Variance() / first.Length, second.Variance() / second.Length);
        return PValue(
            first.Mean() - second.Mean(),
            Math.Sqrt(a + b),
            (a + b) * (a + b) / (a * a / (first.Length - 1) + b * b / (second.Length - 1))
        );
    }

    public static double Paired(double[] first, double[] second)
    {
        double[] differences = [.. first.Zip(second, (a, b) => a - b)];
        return PValue(differences.Mean(), StandardError(differences), differences.Length - 1);
    }

    private static double PValue(double difference, double error, double freedom) =>
        double.IsNaN(error) ? double.NaN
        : error < 1e-12 ? (Math.Abs(difference) < 1e-12 ? 1 : 0)
        : 2 * StudentT.CDF(0, 1, freedom, -Math.Abs(difference) / error);
}

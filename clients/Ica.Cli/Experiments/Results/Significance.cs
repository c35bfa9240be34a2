using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace Ica.Cli.Experiments.Results;

/// <summary>Two-sided t-tests. With fewer than two observations they give NaN.</summary>
internal static class Significance
{
    /// <summary>Anything smaller is taken for a zero that rounding has disturbed.</summary>
    private const double Negligible = 1e-12;

    public static double StandardError(double[] sample) => Math.Sqrt(VarianceOfMean(sample));

    public static double Welch(double[] first, double[] second)
    {
        var firstVariance = VarianceOfMean(first);
        var secondVariance = VarianceOfMean(second);
        var variance = firstVariance + secondVariance;

        // Welch–Satterthwaite: ν = (v₁ + v₂)² / (v₁² / (n₁ − 1) + v₂² / (n₂ − 1)).
        var firstTerm = firstVariance * firstVariance / (first.Length - 1);
        var secondTerm = secondVariance * secondVariance / (second.Length - 1);
        var degreesOfFreedom = variance * variance / (firstTerm + secondTerm);

        return PValue(first.Mean() - second.Mean(), Math.Sqrt(variance), degreesOfFreedom);
    }

    public static double Paired(double[] first, double[] second)
    {
        double[] differences = [.. first.Zip(second, (one, other) => one - other)];
        return PValue(differences.Mean(), StandardError(differences), differences.Length - 1);
    }

    private static double VarianceOfMean(double[] sample) => sample.Variance() / sample.Length;

    private static double PValue(double difference, double standardError, double degreesOfFreedom)
    {
        if (double.IsNaN(standardError))
            return double.NaN;
        if (standardError < Negligible)
            return Math.Abs(difference) < Negligible ? 1 : 0;

        var statistic = Math.Abs(difference) / standardError;
        return 2 * StudentT.CDF(location: 0, scale: 1, degreesOfFreedom, -statistic);
    }
}

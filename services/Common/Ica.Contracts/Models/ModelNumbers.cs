using Ica.Core;

namespace Ica.Contracts;

/// <summary>Reads the numbers of a value model, which must be finite and not too large.</summary>
internal static class ModelNumbers
{
    /// <summary>Keeps every sum of coefficients far from the range of a float.</summary>
    public const double Largest = 1e28;

    /// <summary>The largest gamma of a kernel, in a model and in a learner's settings alike.</summary>
    public const double LargestGamma = 1e6;

    public static float[] Read(IReadOnlyList<float> numbers, string field)
    {
        float[] copy = [.. numbers];
        var firstBad = Array.FindIndex(copy, number => !IsAllowed(number));
        if (firstBad < 0)
            return copy;

        throw new InputException(
            $"{field}[{firstBad}]",
            $"must be a finite number of size at most {Largest}, not {copy[firstBad]}"
        );
    }

    public static double[] Read(IReadOnlyList<double> numbers, int count, string field)
    {
        Require.That(numbers.Count == count, field, $"must hold {count} numbers, not {numbers.Count}");

        double[] copy = [.. numbers];
        var firstBad = Array.FindIndex(copy, number => !IsAllowed(number));
        if (firstBad >= 0)
            Require.InRange(copy[firstBad], -Largest, Largest, $"{field}[{firstBad}]");
        return copy;
    }

    /// <summary>False for NaN too.</summary>
    private static bool IsAllowed(double number) => Math.Abs(number) <= Largest;
}

using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Ica.Trainer.LinearAlgebra;

/// <summary>
/// Vector code for rows of a few dozen doubles, where the set-up of a library call costs more than the sums. The first
/// span gives the length; the others may be longer. Each method takes whole vectors, and then the rest one by one.
/// </summary>
internal static class Rows
{
    private static int Step => Vector<double>.Count;

    public static double[][] Zeros(int rows, int columns) =>
        [.. Enumerable.Range(0, rows).Select(_ => new double[columns])];

    public static void Clear(double[][] rows)
    {
        foreach (var row in rows)
            Array.Clear(row);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        b = b[..a.Length];

        var sums = Vector<double>.Zero;
        var k = 0;
        for (; k + Step <= a.Length; k += Step)
            sums = Vector.MultiplyAddEstimate(Load(a, k), Load(b, k), sums);

        var sum = Vector.Sum(sums);
        for (; k < a.Length; k++)
            sum += a[k] * b[k];
        return sum;
    }

    /// <summary>to += factor * from.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddScaled(Span<double> to, double factor, ReadOnlySpan<double> from)
    {
        from = from[..to.Length];

        var k = 0;
        for (; k + Step <= to.Length; k += Step)
            Store(to, k, Vector.MultiplyAddEstimate(new(factor), Load(from, k), Load(to, k)));

        for (; k < to.Length; k++)
            to[k] += factor * from[k];
    }

    /// <summary>to += weight * (point - others)^2.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddSquaredDistance(Span<double> to, double weight, double point, ReadOnlySpan<double> others)
    {
        others = others[..to.Length];

        var k = 0;
        for (; k + Step <= to.Length; k += Step)
        {
            var gap = new Vector<double>(point) - Load(others, k);
            Store(to, k, Vector.MultiplyAddEstimate(weight * gap, gap, Load(to, k)));
        }

        for (; k < to.Length; k++)
            to[k] += weight * (point - others[k]) * (point - others[k]);
    }

    /// <summary>
    /// The reverse of <see cref="AddSquaredDistance"/>: from the derivatives by its results, it adds those by the
    /// others, and gives those by the point and the weight.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static DistanceSlopes DifferentiateSquaredDistance(
        ReadOnlySpan<double> slopes,
        double weight,
        double point,
        ReadOnlySpan<double> others,
        Span<double> byOthers
    )
    {
        others = others[..slopes.Length];
        byOthers = byOthers[..slopes.Length];

        // With gap = point - other and pull = slope * gap:
        // by other = -2 weight pull, by point = 2 weight sum(pull), by weight = sum(pull gap).
        var pulls = Vector<double>.Zero;
        var byWeights = Vector<double>.Zero;
        var k = 0;
        for (; k + Step <= slopes.Length; k += Step)
        {
            var gap = new Vector<double>(point) - Load(others, k);
            var pull = Load(slopes, k) * gap;
            pulls += pull;
            byWeights = Vector.MultiplyAddEstimate(pull, gap, byWeights);
            Store(byOthers, k, Load(byOthers, k) - 2 * weight * pull);
        }

        var totalPull = Vector.Sum(pulls);
        var byWeight = Vector.Sum(byWeights);
        for (; k < slopes.Length; k++)
        {
            var gap = point - others[k];
            var pull = slopes[k] * gap;
            totalPull += pull;
            byWeight += pull * gap;
            byOthers[k] -= 2 * weight * pull;
        }

        return new(ByPoint: 2 * weight * totalPull, byWeight);
    }

    private static Vector<double> Load(ReadOnlySpan<double> row, int at) =>
        Vector.LoadUnsafe(ref MemoryMarshal.GetReference(row), (nuint)at);

    private static void Store(Span<double> row, int at, Vector<double> value) =>
        value.StoreUnsafe(ref MemoryMarshal.GetReference(row), (nuint)at);

    internal readonly record struct DistanceSlopes(double ByPoint, double ByWeight);
}

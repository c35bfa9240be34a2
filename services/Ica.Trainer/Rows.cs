using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Ica.Trainer;

/// <summary>
/// Vector code for rows of a few dozen doubles, where the set-up of a library call costs more than the sums. The first span gives the
/// length; the others may be longer.
/// </summary>
internal static class Rows
{
    private static int Step => Vector<double>.Count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        b = b[..a.Length];
        var (sums, k) = (Vector<double>.Zero, 0);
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

    /// <summary>The reverse of <see cref="AddSquaredDistance"/>: adds the derivatives by the others, and gives the sums of slope * gap and slope * gap^2.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (double First, double Second) DifferentiateSquaredDistance(
        ReadOnlySpan<double> slopes,
        double weight,
        double point,
        ReadOnlySpan<double> others,
        Span<double> byOthers
    )
    {
        others = others[..slopes.Length];
        byOthers = byOthers[..slopes.Length];
        var (firsts, seconds, k) = (Vector<double>.Zero, Vector<double>.Zero, 0);
        for (; k + Step <= slopes.Length; k += Step)
        {
            var gap = new Vector<double>(point) - Load(others, k);
            var pull = Load(slopes, k) * gap;
            (firsts, seconds) = (firsts + pull, Vector.MultiplyAddEstimate(pull, gap, seconds));
            Store(byOthers, k, Load(byOthers, k) - 2 * weight * pull);
        }

        var (first, second) = (Vector.Sum(firsts), Vector.Sum(seconds));
        for (; k < slopes.Length; k++)
        {
            var pull = slopes[k] * (point - others[k]);
            (first, second, byOthers[k]) = (
                first + pull,
                second + pull * (point - others[k]),
                byOthers[k] - 2 * weight * pull
            );
        }

        return (first, second);
    }

    private static Vector<double> Load(ReadOnlySpan<double> row, int at) =>
        Vector.LoadUnsafe(ref MemoryMarshal.GetReference(row), (nuint)at);

    private static void Store(Span<double> row, int at, Vector<double> value) =>
        value.StoreUnsafe(ref MemoryMarshal.GetReference(row), (nuint)at);
}

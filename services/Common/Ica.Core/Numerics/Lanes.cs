using System.Runtime.Intrinsics;

namespace Ica.Core.Numerics;

/// <summary>
/// A vector of floats. Kernels are generic in it, so that the JIT compiles each for the processor's widest registers.
/// </summary>
internal unsafe interface ILanes<T>
    where T : struct, ILanes<T>
{
    static abstract int Count { get; }

    static abstract T operator +(T a, T b);

    static abstract T operator -(T a, T b);

    static abstract T operator *(T a, T b);

    static abstract T operator /(T a, T b);

    /// <summary>The value in every lane.</summary>
    static abstract T Of(float value);

    static abstract T Load(float* from);

    /// <summary>a * b + c.</summary>
    static abstract T MultiplyAdd(T a, T b, T c);

    static abstract T Max(T a, T b);

    static abstract T Min(T a, T b);

    static abstract T Sqrt(T a);

    static abstract T Abs(T a);

    /// <summary>The value where a &gt; b, and 0 elsewhere.</summary>
    static abstract T WhereGreater(T a, T b, T value);

    void Store(float* to);

    float Sum();

    float Greatest();
}

internal static class Lanes
{
    /// <summary>Rows are padded to a multiple of this, which every vector width divides.</summary>
    public const int Widest = 16;

    public static bool AreWide => Vector512.IsHardwareAccelerated;

    /// <summary>Rounds a count up to a multiple.</summary>
    public static int Pad(int count, int multiple = Widest) => (count + multiple - 1) / multiple * multiple;
}

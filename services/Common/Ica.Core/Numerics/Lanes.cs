using System.Numerics;
using System.Runtime.Intrinsics;

namespace Ica.Core.Numerics;

/// <summary>A vector of floats. Kernels are generic in it, so that the JIT compiles each for the processor's widest registers.</summary>
internal unsafe interface ILanes<T>
    where T : struct, ILanes<T>
{
    static abstract int Count { get; }

    static abstract T operator +(T a, T b);

    static abstract T operator -(T a, T b);

    static abstract T operator *(T a, T b);

    static abstract T operator /(T a, T b);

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

    public static int Pad(int count, int multiple = Widest) => (count + multiple - 1) / multiple * multiple;
}

/// <summary>512 bits. <see cref="Vector{T}"/> stays at 256 even where the processor has AVX-512.</summary>
internal readonly unsafe struct WideLanes(Vector512<float> lanes) : ILanes<WideLanes>
{
    private readonly Vector512<float> v = lanes;

    public static int Count => Vector512<float>.Count;

    public static WideLanes operator +(WideLanes a, WideLanes b) => new(a.v + b.v);

    public static WideLanes operator -(WideLanes a, WideLanes b) => new(a.v - b.v);

    public static WideLanes operator *(WideLanes a, WideLanes b) => new(a.v * b.v);

    public static WideLanes operator /(WideLanes a, WideLanes b) => new(a.v / b.v);

    public static WideLanes Of(float value) => new(Vector512.Create(value));

    public static WideLanes Load(float* from) => new(Vector512.Load(from));

    public static WideLanes MultiplyAdd(WideLanes a, WideLanes b, WideLanes c) =>
        new(Vector512.MultiplyAddEstimate(a.v, b.v, c.v));

    public static WideLanes Max(WideLanes a, WideLanes b) => new(Vector512.MaxNative(a.v, b.v));

    public static WideLanes Min(WideLanes a, WideLanes b) => new(Vector512.MinNative(a.v, b.v));

    public static WideLanes Sqrt(WideLanes a) => new(Vector512.Sqrt(a.v));

    public static WideLanes Abs(WideLanes a) => new(Vector512.Abs(a.v));

    public static WideLanes WhereGreater(WideLanes a, WideLanes b, WideLanes value) =>
        new(Vector512.GreaterThan(a.v, b.v) & value.v);

    public void Store(float* to) => v.Store(to);

    public float Sum() => Vector512.Sum(v);

    public float Greatest()
    {
        var half = Vector256.MaxNative(v.GetLower(), v.GetUpper());
        var four = Vector128.MaxNative(half.GetLower(), half.GetUpper());
        return float.MaxNative(float.MaxNative(four[0], four[1]), float.MaxNative(four[2], four[3]));
    }
}

/// <summary>Whatever the processor has: AVX2, NEON, or no vectors at all.</summary>
internal readonly unsafe struct PortableLanes(Vector<float> lanes) : ILanes<PortableLanes>
{
    private readonly Vector<float> v = lanes;

    public static int Count => Vector<float>.Count;

    public static PortableLanes operator +(PortableLanes a, PortableLanes b) => new(a.v + b.v);

    public static PortableLanes operator -(PortableLanes a, PortableLanes b) => new(a.v - b.v);

    public static PortableLanes operator *(PortableLanes a, PortableLanes b) => new(a.v * b.v);

    public static PortableLanes operator /(PortableLanes a, PortableLanes b) => new(a.v / b.v);

    public static PortableLanes Of(float value) => new(new Vector<float>(value));

    public static PortableLanes Load(float* from) => new(Vector.Load(from));

    public static PortableLanes MultiplyAdd(PortableLanes a, PortableLanes b, PortableLanes c) =>
        new(Vector.MultiplyAddEstimate(a.v, b.v, c.v));

    public static PortableLanes Max(PortableLanes a, PortableLanes b) => new(Vector.MaxNative(a.v, b.v));

    public static PortableLanes Min(PortableLanes a, PortableLanes b) => new(Vector.MinNative(a.v, b.v));

    public static PortableLanes Sqrt(PortableLanes a) => new(Vector.SquareRoot(a.v));

    public static PortableLanes Abs(PortableLanes a) => new(Vector.Abs(a.v));

    public static PortableLanes WhereGreater(PortableLanes a, PortableLanes b, PortableLanes value) =>
        new(Vector.GreaterThan<float>(a.v, b.v) & value.v);

    public void Store(float* to) => v.Store(to);

    public float Sum() => Vector.Sum(v);

    public float Greatest()
    {
        var greatest = v[0];
        for (var lane = 1; lane < Count; lane++)
            greatest = float.MaxNative(greatest, v[lane]);
        return greatest;
    }
}

using System.Numerics;
using System.Runtime.Intrinsics;

namespace Ica.Core.Numerics;

/// <summary>512 bits. <see cref="Vector{T}"/> stays at 256 even where the processor has AVX-512.</summary>
internal readonly unsafe struct WideLanes(Vector512<float> lanes) : ILanes<WideLanes>
{
    private readonly Vector512<float> lanes = lanes;

    public static int Count => Vector512<float>.Count;

    public static WideLanes operator +(WideLanes a, WideLanes b) => new(a.lanes + b.lanes);

    public static WideLanes operator -(WideLanes a, WideLanes b) => new(a.lanes - b.lanes);

    public static WideLanes operator *(WideLanes a, WideLanes b) => new(a.lanes * b.lanes);

    public static WideLanes operator /(WideLanes a, WideLanes b) => new(a.lanes / b.lanes);

    public static WideLanes Of(float value) => new(Vector512.Create(value));

    public static WideLanes Load(float* from) => new(Vector512.Load(from));

    public static WideLanes MultiplyAdd(WideLanes a, WideLanes b, WideLanes c) =>
        new(Vector512.MultiplyAddEstimate(a.lanes, b.lanes, c.lanes));

    public static WideLanes Max(WideLanes a, WideLanes b) => new(Vector512.MaxNative(a.lanes, b.lanes));

    public static WideLanes Min(WideLanes a, WideLanes b) => new(Vector512.MinNative(a.lanes, b.lanes));

    public static WideLanes Sqrt(WideLanes a) => new(Vector512.Sqrt(a.lanes));

    public static WideLanes Abs(WideLanes a) => new(Vector512.Abs(a.lanes));

    public static WideLanes WhereGreater(WideLanes a, WideLanes b, WideLanes value) =>
        new(Vector512.GreaterThan(a.lanes, b.lanes) & value.lanes);

    public void Store(float* to) => lanes.Store(to);

    public float Sum() => Vector512.Sum(lanes);

    public float Greatest()
    {
        var half = Vector256.MaxNative(lanes.GetLower(), lanes.GetUpper());
        var quarter = Vector128.MaxNative(half.GetLower(), half.GetUpper());
        return float.MaxNative(float.MaxNative(quarter[0], quarter[1]), float.MaxNative(quarter[2], quarter[3]));
    }
}

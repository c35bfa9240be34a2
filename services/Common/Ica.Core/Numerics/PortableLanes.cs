using System.Numerics;

namespace Ica.Core.Numerics;

/// <summary>Whatever the processor has: AVX2, NEON, or no vectors at all.</summary>
internal readonly unsafe struct PortableLanes(Vector<float> lanes) : ILanes<PortableLanes>
{
    private readonly Vector<float> lanes = lanes;

    public static int Count => Vector<float>.Count;

    public static PortableLanes operator +(PortableLanes a, PortableLanes b) => new(a.lanes + b.lanes);

    public static PortableLanes operator -(PortableLanes a, PortableLanes b) => new(a.lanes - b.lanes);

    public static PortableLanes operator *(PortableLanes a, PortableLanes b) => new(a.lanes * b.lanes);

    public static PortableLanes operator /(PortableLanes a, PortableLanes b) => new(a.lanes / b.lanes);

    public static PortableLanes Of(float value) => new(new Vector<float>(value));

    public static PortableLanes Load(float* from) => new(Vector.Load(from));

    public static PortableLanes MultiplyAdd(PortableLanes a, PortableLanes b, PortableLanes c) =>
        new(Vector.MultiplyAddEstimate(a.lanes, b.lanes, c.lanes));

    public static PortableLanes Max(PortableLanes a, PortableLanes b) => new(Vector.MaxNative(a.lanes, b.lanes));

    public static PortableLanes Min(PortableLanes a, PortableLanes b) => new(Vector.MinNative(a.lanes, b.lanes));

    public static PortableLanes Sqrt(PortableLanes a) => new(Vector.SquareRoot(a.lanes));

    public static PortableLanes Abs(PortableLanes a) => new(Vector.Abs(a.lanes));

    public static PortableLanes WhereGreater(PortableLanes a, PortableLanes b, PortableLanes value) =>
        new(Vector.GreaterThan<float>(a.lanes, b.lanes) & value.lanes);

    public void Store(float* to) => lanes.Store(to);

    public float Sum() => Vector.Sum(lanes);

    public float Greatest()
    {
        var greatest = lanes[0];
        for (var lane = 1; lane < Count; lane++)
            greatest = float.MaxNative(greatest, lanes[lane]);
        return greatest;
    }
}

using System.Runtime.CompilerServices;
using Ica.Core.Numerics;

namespace Ica.Trainer.Networks;

/// <summary>One step of Adam on a layer of the SIMD engine.</summary>
internal static unsafe class SimdAdam<T>
    where T : struct, ILanes<T>
{
    // A dead unit's moments and weights decay into denormals, which are very slow. So a mean or a weight below the
    // first of these becomes 0, and each square gains the second.
    private const float Negligible = 1e-15f;
    private const float LeastSquare = 1e-30f;

    /// <summary>A monotone network's weights stay at or above 0, and its biases at or below.</summary>
    public static void Update(SimdLayer layer, float stepSize, bool monotone)
    {
        var leastWeight = monotone ? 0 : float.NegativeInfinity;
        var greatestBias = monotone ? 0 : float.PositiveInfinity;
        var firstBias = layer.WeightCount;

        UpdateRange(layer, 0, firstBias, stepSize, leastWeight, float.PositiveInfinity);
        UpdateRange(layer, firstBias, firstBias + layer.Width, stepSize, float.NegativeInfinity, greatestBias);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void UpdateRange(SimdLayer layer, nint from, nint to, float stepSize, float least, float greatest)
    {
        T zero = default;
        var l1 = T.Of(layer.Penalties.L1);
        var twiceL2 = T.Of(2 * layer.Penalties.L2);
        var step = T.Of(stepSize);
        var floor = T.Of(least);
        var ceiling = T.Of(greatest);
        var negligible = T.Of(Negligible);
        var beta1 = T.Of(Adam.Beta1);
        var rest1 = T.Of(1 - Adam.Beta1);
        var beta2 = T.Of(Adam.Beta2);
        var rest2 = T.Of(1 - Adam.Beta2);
        var epsilon = T.Of(Adam.Epsilon);

        var parameters = layer.Parameters;
        var gradients = layer.Gradients;
        var means = layer.Means;
        var squares = layer.Squares;

        // g = gradient + 2 L2 w + L1 sign(w)
        // m = beta1 m + (1 - beta1) g
        // v = beta2 v + (1 - beta2) g^2
        // w = clamp(w - step m / (sqrt(v) + epsilon))
        for (var k = from; k < to; k += T.Count)
        {
            var w = T.Load(parameters + k);
            var signedL1 = T.WhereGreater(w, zero, l1) - T.WhereGreater(zero, w, l1);
            var g = T.MultiplyAdd(twiceL2, w, T.Load(gradients + k)) + signedL1;

            var m = T.MultiplyAdd(beta1, T.Load(means + k), rest1 * g);
            var v = T.MultiplyAdd(beta2, T.Load(squares + k), T.MultiplyAdd(rest2 * g, g, T.Of(LeastSquare)));
            m = T.WhereGreater(T.Abs(m), negligible, m);
            w = T.Min(T.Max(w - step * m / (T.Sqrt(v) + epsilon), floor), ceiling);

            m.Store(means + k);
            v.Store(squares + k);
            T.WhereGreater(T.Abs(w), negligible, w).Store(parameters + k);
        }
    }
}

using System.Numerics.Tensors;

namespace Ica.Solver.Payments;

/// <summary>Weights . x &gt;= Least.</summary>
internal sealed record Inequality(double[] Weights, double Least);

/// <summary>The point of a polytope nearest to the origin, by the dual active-set method of Goldfarb and Idnani (1983). OR-Tools has no quadratic solver for C#.</summary>
internal static class NearestPoint
{
    /// <summary>Null if the polytope is empty.</summary>
    public static double[]? Find(Inequality[] constraints, CancellationToken cancel)
    {
        var (x, active, duals) = (
            new double[constraints[0].Weights.Length],
            new List<Inequality>(),
            new List<double>()
        );
        for (var steps = 0; steps < 50 * constraints.Length; steps++)
        {
            var worst = constraints.MaxBy(Violation)!;
            if (Violation(worst) <= 2e-14)
                return x;
            for (var dual = 0.0; ; )
            {
                // Move along the part of the normal that keeps the active constraints tight, until it holds or a multiplier reaches 0.
                cancel.ThrowIfCancellationRequested();
                var (direction, rates) = Decompose(worst.Weights, active);
                var length = TensorPrimitives.SumOfSquares<double>(direction);
                var full = length > 1e-12 ? Violation(worst) / length : double.PositiveInfinity;
                var (partial, blocking) = rates
                    .Select((rate, k) => (rate > 1e-9 ? duals[k] / rate : double.PositiveInfinity, k))
                    .Append((double.PositiveInfinity, -1))
                    .Min();
                var step = Math.Min(full, partial);
                if (double.IsPositiveInfinity(step))
                    return null;
                if (double.IsFinite(full))
                    TensorPrimitives.MultiplyAdd(direction, step, x, x);
                for (var k = 0; k < duals.Count; k++)
                    duals[k] -= step * rates[k];
                dual += step;
                if (full <= partial)
                {
                    active.Add(worst);
                    duals.Add(dual);
                    break;
                }

                active.RemoveAt(blocking);
                duals.RemoveAt(blocking);
            }
        }

        return null;

        double Violation(Inequality constraint) =>
            constraint.Least - TensorPrimitives.Dot<double>(constraint.Weights, x);
    }

    /// <summary>Writes a vector as a combination of the active normals plus a rest that is orthogonal to them (Gram-Schmidt).</summary>
    private static (double[] Remainder, double[] Coefficients) Decompose(double[] vector, List<Inequality> active)
    {
        var n = active.Count;
        double[][] q = [.. active.Select(constraint => (double[])constraint.Weights.Clone()), [.. vector]];
        var r = new double[n, n + 1];
        for (var j = 0; j < n; j++)
        {
            var norm = TensorPrimitives.SumOfSquares<double>(q[j]);
            for (var k = j + 1; k <= n; k++)
                TensorPrimitives.MultiplyAdd(
                    q[j],
                    -(r[j, k] = TensorPrimitives.Dot<double>(q[j], q[k]) / norm),
                    q[k],
                    q[k]
                );
        }

        var coefficients = new double[n];
        for (var j = n - 1; j >= 0; j--)
            coefficients[j] = r[j, n] - Enumerable.Range(j + 1, n - j - 1).Sum(k => r[j, k] * coefficients[k]);
        return (q[n], coefficients);
    }
}

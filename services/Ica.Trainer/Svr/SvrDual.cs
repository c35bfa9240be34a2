using System.Numerics.Tensors;

namespace Ica.Trainer.Svr;

/// <summary>
/// Maximises y.beta - epsilon |beta| - beta'K beta / 2 over beta in [-C, C], by a primal-dual interior-point method.
/// Coordinate descent stalls here, because C is huge and K is often singular.
/// </summary>
internal static class SvrDual
{
    public static double[] Solve(double[] kernel, double[] targets, double c, double epsilon, CancellationToken cancel)
    {
        var (n, scale) = (targets.Length, targets.Max());
        (c, epsilon) = (c / scale, epsilon / scale);

        // beta[k] = x[k] - x[n + k], with 0 <= x <= c. The multipliers of the two bounds are low and high.
        double[] x = Filled(2 * n, Math.Min(c / 2, 1)),
            low = Filled(2 * n, 1),
            high = Filled(2 * n, Math.Min(1, 1 / (c - x[0])));
        double[] beta = new double[n],
            residual = new double[n],
            diagonal = new double[n],
            change = new double[n];
        double[] curvature = new double[2 * n],
            pull = new double[2 * n],
            dx = new double[2 * n],
            dLow = new double[2 * n],
            dHigh = new double[2 * n];
        var (factor, ridge, shrink) = (new Cholesky(n), 1e-13 * Math.Max(1, kernel.Max()), 0.2);
        for (var iteration = 0; iteration < 200; iteration++)
        {
            double gap = 0,
                infeasibility = 0;
            for (var k = 0; k < n; k++)
                residual[k] = Rows.Dot(beta, kernel.AsSpan(k * n)) - targets[k] / scale;
            for (var v = 0; v < 2 * n; v++)
                gap += (x[v] * low[v] + (c - x[v]) * high[v]) / (4 * n);
            for (var v = 0; v < 2 * n; v++)
            {
                var gradient = (v < n ? residual[v] : -residual[v - n]) + epsilon;
                infeasibility = Math.Max(infeasibility, Math.Abs(gradient - low[v] + high[v]));
                (curvature[v], pull[v]) = (
                    low[v] / x[v] + high[v] / (c - x[v]),
                    shrink * gap * (1 / x[v] - 1 / (c - x[v])) - gradient
                );
            }

            if (
                gap < 1e-13 * Math.Max(1e-3, TensorPrimitives.MaxMagnitude<double>(x))
                && (infeasibility < 1e-8 || gap < 1e-16)
            )
                break;

            // Newton's system for both halves of x reduces to (K + D) change = right side.
            for (var k = 0; k < n; k++)
            {
                diagonal[k] = 1 / (1 / curvature[k] + 1 / curvature[n + k]);
                change[k] = diagonal[k] * (pull[k] / curvature[k] - pull[n + k] / curvature[n + k]);
                diagonal[k] += ridge;
            }

            if (!factor.TryFactor(kernel, diagonal, cancel))
                break;
            factor.Solve(change);
            for (var k = 0; k < n; k++)
            {
                dx[k] = (pull[k] + pull[n + k] + curvature[n + k] * change[k]) / (curvature[k] + curvature[n + k]);
                dx[n + k] = (pull[k] + pull[n + k] - curvature[k] * change[k]) / (curvature[k] + curvature[n + k]);
            }

            var inverseStep = 0.99;
            for (var v = 0; v < 2 * n; v++)
            {
                dLow[v] = (shrink * gap - low[v] * dx[v]) / x[v] - low[v];
                dHigh[v] = (shrink * gap + high[v] * dx[v]) / (c - x[v]) - high[v];
                inverseStep = Math.Max(
                    Math.Max(inverseStep, Math.Max(-dx[v] / x[v], dx[v] / (c - x[v]))),
                    Math.Max(-dLow[v] / low[v], -dHigh[v] / high[v])
                );
            }

            if (!double.IsFinite(inverseStep))
                break;
            var step = 0.99 / inverseStep;
            TensorPrimitives.MultiplyAdd(dx, step, x, x);
            TensorPrimitives.MultiplyAdd(dLow, step, low, low);
            TensorPrimitives.MultiplyAdd(dHigh, step, high, high);
            TensorPrimitives.Subtract<double>(x.AsSpan(0, n), x.AsSpan(n), beta);
            shrink = Math.Clamp(Math.Pow(1 - step, 2), 0.05, 0.5); // A short step calls for more centring.
        }

        return [.. beta.Select(coefficient => coefficient * scale)];
    }

    private static double[] Filled(int count, double value) => [.. Enumerable.Repeat(value, count)];
}

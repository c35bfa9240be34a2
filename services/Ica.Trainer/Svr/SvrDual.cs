using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Ica.Trainer.LinearAlgebra;

namespace Ica.Trainer.Svr;

/// <summary>
/// Maximises y.beta - epsilon |beta| - beta'K beta / 2 over beta in [-C, C], by a primal-dual interior-point method.
/// Coordinate descent stalls here, because C is huge and K is often singular.
/// </summary>
/// <remarks>
/// With n reports, beta[k] = x[k] - x[n + k], where each x lies between 0 and C. The multipliers of these two bounds
/// are low and high. All is in units of the largest target.
/// </remarks>
internal sealed class SvrDual
{
    private const int MostIterations = 200;

    /// <summary>Added to the diagonal, as a share of the kernel's largest entry, since K may be singular.</summary>
    private const double RelativeRidge = 1e-13;

    /// <summary>The share of the way to the nearest bound that a step may go.</summary>
    private const double BoundaryShare = 0.99;

    // Each step aims at this share of the present gap, which is called the centring.
    private const double FirstCentring = 0.2;
    private const double LeastCentring = 0.05;
    private const double MostCentring = 0.5;

    // The gap is judged relative to the largest x. Once it is down to rounding, no step can improve feasibility.
    private const double RelativeGapTolerance = 1e-13;
    private const double SmallestMagnitude = 1e-3;
    private const double FeasibilityTolerance = 1e-8;
    private const double RoundingGap = 1e-16;

    private readonly double[] kernel;
    private readonly double[] targets;
    private readonly double c;
    private readonly double epsilon;
    private readonly double ridge;
    private readonly int n;

    // The present point.
    private readonly double[] x;
    private readonly double[] low;
    private readonly double[] high;
    private readonly double[] beta;

    // Newton's system at that point.
    private readonly double[] residual;
    private readonly double[] curvature;
    private readonly double[] pull;
    private readonly double[] diagonal;
    private readonly Cholesky factor;

    // Its solution.
    private readonly double[] betaChange;
    private readonly double[] xChange;
    private readonly double[] lowChange;
    private readonly double[] highChange;

    private SvrDual(double[] kernel, double[] targets, double c, double epsilon)
    {
        this.kernel = kernel;
        this.targets = targets;
        this.c = c;
        this.epsilon = epsilon;
        ridge = RelativeRidge * Math.Max(1, kernel.Max());
        n = targets.Length;

        var start = Math.Min(c / 2, 1);
        x = Filled(2 * n, start);
        low = Filled(2 * n, 1);
        high = Filled(2 * n, Math.Min(1, 1 / (c - start)));
        beta = new double[n];

        residual = new double[n];
        curvature = new double[2 * n];
        pull = new double[2 * n];
        diagonal = new double[n];
        factor = new(n);

        betaChange = new double[n];
        xChange = new double[2 * n];
        lowChange = new double[2 * n];
        highChange = new double[2 * n];
    }

    public static double[] Solve(double[] kernel, double[] targets, double c, double epsilon, CancellationToken cancel)
    {
        var scale = targets.Max();
        var scaledTargets = Array.ConvertAll(targets, target => target / scale);

        var dual = new SvrDual(kernel, scaledTargets, c / scale, epsilon / scale);
        dual.Optimise(cancel);
        return Array.ConvertAll(dual.beta, coefficient => coefficient * scale);
    }

    private static double[] Filled(int count, double value) => [.. Enumerable.Repeat(value, count)];

    private void Optimise(CancellationToken cancel)
    {
        var centring = FirstCentring;
        for (var iteration = 0; iteration < MostIterations; iteration++)
        {
            var gap = MeanGap();
            var targetGap = centring * gap;
            var infeasibility = Linearise(targetGap);
            if (HasConverged(gap, infeasibility))
                return;

            if (!TryFindDirection(targetGap, cancel))
                return;

            var inverseStep = InverseOfLongestStep();
            if (!double.IsFinite(inverseStep))
                return;

            var step = BoundaryShare / inverseStep;
            Move(step);

            // A short step calls for more centring.
            centring = Math.Clamp(Math.Pow(1 - step, 2), LeastCentring, MostCentring);
        }
    }

    /// <summary>The mean, over all bounds, of the distance to the bound times its multiplier.</summary>
    private double MeanGap()
    {
        var bounds = 2 * x.Length;
        var gap = 0.0;
        for (var v = 0; v < x.Length; v++)
            gap += (x[v] * low[v] + (c - x[v]) * high[v]) / bounds;
        return gap;
    }

    /// <summary>Sets up Newton's system, and gives the largest violation of gradient = low - high.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Linearise(double targetGap)
    {
        for (var k = 0; k < n; k++)
            residual[k] = Rows.Dot(beta, kernel.AsSpan(k * n)) - targets[k];

        var infeasibility = 0.0;
        for (var v = 0; v < x.Length; v++)
        {
            var signedResidual = v < n ? residual[v] : -residual[v - n];
            var gradient = signedResidual + epsilon;
            infeasibility = Math.Max(infeasibility, Math.Abs(gradient - low[v] + high[v]));
            curvature[v] = low[v] / x[v] + high[v] / (c - x[v]);
            pull[v] = targetGap * (1 / x[v] - 1 / (c - x[v])) - gradient;
        }

        return infeasibility;
    }

    private bool HasConverged(double gap, double infeasibility)
    {
        var magnitude = Math.Max(SmallestMagnitude, TensorPrimitives.MaxMagnitude<double>(x));
        var isGapClosed = gap < RelativeGapTolerance * magnitude;
        return isGapClosed && (infeasibility < FeasibilityTolerance || gap < RoundingGap);
    }

    /// <summary>Solves Newton's system. False if it cannot be factored.</summary>
    private bool TryFindDirection(double targetGap, CancellationToken cancel)
    {
        // The system for both halves of x reduces to (K + diagonal) betaChange = right side, solved in place.
        for (var k = 0; k < n; k++)
        {
            var jointCurvature = 1 / (1 / curvature[k] + 1 / curvature[n + k]);
            diagonal[k] = jointCurvature + ridge;
            betaChange[k] = jointCurvature * (pull[k] / curvature[k] - pull[n + k] / curvature[n + k]);
        }

        if (!factor.TryFactor(kernel, diagonal, cancel))
            return false;

        factor.Solve(betaChange);
        SubstituteBack(targetGap);
        return true;
    }

    /// <summary>The changes of x and of the multipliers that go with the change of beta.</summary>
    private void SubstituteBack(double targetGap)
    {
        for (var k = 0; k < n; k++)
        {
            var totalPull = pull[k] + pull[n + k];
            var totalCurvature = curvature[k] + curvature[n + k];
            xChange[k] = (totalPull + curvature[n + k] * betaChange[k]) / totalCurvature;
            xChange[n + k] = (totalPull - curvature[k] * betaChange[k]) / totalCurvature;
        }

        for (var v = 0; v < x.Length; v++)
        {
            lowChange[v] = (targetGap - low[v] * xChange[v]) / x[v] - low[v];
            highChange[v] = (targetGap + high[v] * xChange[v]) / (c - x[v]) - high[v];
        }
    }

    /// <summary>One over the step at which x or a multiplier reaches a bound. Its floor allows a whole step.</summary>
    private double InverseOfLongestStep()
    {
        var inverseStep = BoundaryShare;
        for (var v = 0; v < x.Length; v++)
        {
            var forX = Math.Max(-xChange[v] / x[v], xChange[v] / (c - x[v]));
            var forMultipliers = Math.Max(-lowChange[v] / low[v], -highChange[v] / high[v]);
            inverseStep = Math.Max(Math.Max(inverseStep, forX), forMultipliers);
        }

        return inverseStep;
    }

    private void Move(double step)
    {
        TensorPrimitives.MultiplyAdd(xChange, step, x, x);
        TensorPrimitives.MultiplyAdd(lowChange, step, low, low);
        TensorPrimitives.MultiplyAdd(highChange, step, high, high);
        TensorPrimitives.Subtract<double>(x.AsSpan(0, n), x.AsSpan(n), beta);
    }
}

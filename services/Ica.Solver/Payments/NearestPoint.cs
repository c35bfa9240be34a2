using System.Numerics.Tensors;

namespace Ica.Solver.Payments;

/// <summary>Weights . x &gt;= Least.</summary>
internal sealed record Inequality(double[] Weights, double Least);

/// <summary>
/// The point of a polytope nearest to the origin, by the dual active-set method of Goldfarb and Idnani (1983).
/// OR-Tools has no quadratic solver for C#.
/// </summary>
internal sealed class NearestPoint
{
    /// <summary>Ends any cycle that rounding causes.</summary>
    private const int MostStepsPerConstraint = 50;

    // Up to these sizes a number is rounding noise, in a problem that is scaled to about 1.
    private const double NegligibleViolation = 2e-14;
    private const double NegligibleSquaredLength = 1e-12;
    private const double NegligibleRate = 1e-9;

    private readonly double[] point;

    /// <summary>The constraints that the point meets with equality.</summary>
    private readonly List<Inequality> active = [];

    /// <summary>The Lagrange multiplier of each active constraint.</summary>
    private readonly List<double> multipliers = [];

    private NearestPoint(int dimensions) => point = new double[dimensions];

    /// <summary>Null if the polytope is empty.</summary>
    public static double[]? Find(Inequality[] constraints, CancellationToken cancel)
    {
        var search = new NearestPoint(constraints[0].Weights.Length);
        for (var step = 0; step < MostStepsPerConstraint * constraints.Length; step++)
        {
            var worst = constraints.MaxBy(search.Violation)!;
            if (search.Violation(worst) <= NegligibleViolation)
                return search.point;
            if (!search.TryActivate(worst, cancel))
                return null;
        }

        return null;
    }

    private double Violation(Inequality constraint) =>
        constraint.Least - TensorPrimitives.Dot<double>(constraint.Weights, point);

    /// <summary>
    /// Moves along the part of the constraint's normal that keeps the active constraints tight, until it holds.
    /// An active constraint whose multiplier reaches 0 on the way is dropped.
    /// </summary>
    private bool TryActivate(Inequality violated, CancellationToken cancel)
    {
        var multiplier = 0.0;
        while (true)
        {
            cancel.ThrowIfCancellationRequested();
            var (direction, rates) = Decompose(violated.Weights);
            var fullStep = StepToMeet(violated, direction);
            var blocking = FirstToVanish(rates);
            var step = Math.Min(fullStep, blocking.Step);
            if (double.IsPositiveInfinity(step))
                return false;

            if (double.IsFinite(fullStep))
                TensorPrimitives.MultiplyAdd(direction, step, point, point);
            for (var k = 0; k < multipliers.Count; k++)
                multipliers[k] -= step * rates[k];
            multiplier += step;

            if (fullStep <= blocking.Step)
            {
                active.Add(violated);
                multipliers.Add(multiplier);
                return true;
            }

            active.RemoveAt(blocking.Index);
            multipliers.RemoveAt(blocking.Index);
        }
    }

    private double StepToMeet(Inequality violated, double[] direction)
    {
        var squaredLength = TensorPrimitives.SumOfSquares<double>(direction);
        return squaredLength > NegligibleSquaredLength ? Violation(violated) / squaredLength : double.PositiveInfinity;
    }

    /// <summary>The multiplier that reaches 0 first, when each falls at its rate.</summary>
    private Blocking FirstToVanish(double[] rates)
    {
        var first = new Blocking(Index: -1, Step: double.PositiveInfinity);
        for (var k = 0; k < rates.Length; k++)
        {
            var step = rates[k] > NegligibleRate ? multipliers[k] / rates[k] : double.PositiveInfinity;
            if (step < first.Step)
                first = new(k, step);
        }

        return first;
    }

    /// <summary>
    /// Writes a vector as a combination of the active normals plus a rest that is orthogonal to them.
    /// </summary>
    private Decomposition Decompose(double[] vector)
    {
        // Gram-Schmidt: [normals, vector] = Q R, with orthogonal columns q and a unit upper triangle r.
        var n = active.Count;
        double[][] q = [.. active.Select(constraint => (double[])constraint.Weights.Clone()), [.. vector]];
        var r = new double[n, n + 1];
        for (var j = 0; j < n; j++)
        {
            var squaredLength = TensorPrimitives.SumOfSquares<double>(q[j]);
            for (var k = j + 1; k <= n; k++)
            {
                r[j, k] = TensorPrimitives.Dot<double>(q[j], q[k]) / squaredLength;
                TensorPrimitives.MultiplyAdd(q[j], -r[j, k], q[k], q[k]);
            }
        }

        // Back substitution: c[j] = r[j, n] - the sum over k > j of r[j, k] c[k].
        var coefficients = new double[n];
        for (var j = n - 1; j >= 0; j--)
        {
            var explained = 0.0;
            for (var k = j + 1; k < n; k++)
                explained += r[j, k] * coefficients[k];
            coefficients[j] = r[j, n] - explained;
        }

        return new(q[n], coefficients);
    }

    private readonly record struct Blocking(int Index, double Step);

    private readonly record struct Decomposition(double[] Remainder, double[] Coefficients);
}

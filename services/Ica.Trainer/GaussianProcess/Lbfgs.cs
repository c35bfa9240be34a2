using static Ica.Trainer.Rows;

namespace Ica.Trainer.GaussianProcess;

/// <summary>Limited-memory BFGS with backtracking. It stops on a count of iterations, and takes an infinite value as a step too far.</summary>
internal static class Lbfgs
{
    private const int Memory = 10;
    private const double LongestStep = 2;

    /// <param name="objective">Gives the value at its first argument, and writes the gradient to its second.</param>
    public static (double[] Point, double Value) Minimise(
        Func<double[], double[], double> objective,
        double[] point,
        int iterations
    )
    {
        var (gradient, steps) = (
            new double[point.Length],
            new List<(double[] Move, double[] Change, double Curvature)>()
        );
        var value = objective(point, gradient);
        for (var iteration = 0; iteration < iterations && double.IsFinite(value); iteration++)
        {
            var direction = Direction(gradient, steps);
            var (slope, length) = (
                Dot(direction, gradient),
                Math.Min(1, (steps.Count == 0 ? 0.3 : LongestStep) / direction.Max(Math.Abs))
            );
            var (next, nextGradient, nextValue) = (point, new double[point.Length], double.PositiveInfinity);
            for (var tries = 0; tries < 6 && slope < 0; tries++, length *= 0.3)
            {
                AddScaled(next = [.. point], length, direction);
                if ((nextValue = objective(next, nextGradient)) <= value + 1e-4 * length * slope)
                    break;
            }

            if (!(nextValue < value))
                break;
            double[] move = [.. next.Zip(point, (a, b) => a - b)],
                change = [.. nextGradient.Zip(gradient, (a, b) => a - b)];
            if (Dot(move, change) is > 1e-10 and var curvature)
                steps.Add((move, change, curvature));
            if (steps.Count > Memory)
                steps.RemoveAt(0);
            var gain = value - nextValue;
            (point, gradient, value) = (next, nextGradient, nextValue);
            if (gain < 0.005 && iteration >= 3)
                break; // A likelihood ratio this near 1 changes no prediction.
        }

        return (point, value);
    }

    private static double[] Direction(double[] gradient, List<(double[] Move, double[] Change, double Curvature)> steps)
    {
        var (direction, weights) = (Array.ConvertAll(gradient, slope => -slope), new double[steps.Count]);
        for (var k = steps.Count - 1; k >= 0; k--)
            AddScaled(direction, -(weights[k] = Dot(steps[k].Move, direction) / steps[k].Curvature), steps[k].Change);
        if (steps.Count > 0)
            AddScaled(direction, steps[^1].Curvature / Dot(steps[^1].Change, steps[^1].Change) - 1, direction);
        for (var k = 0; k < steps.Count; k++)
            AddScaled(direction, weights[k] - Dot(steps[k].Change, direction) / steps[k].Curvature, steps[k].Move);
        return direction;
    }
}

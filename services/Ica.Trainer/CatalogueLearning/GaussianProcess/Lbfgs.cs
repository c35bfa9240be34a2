using static Ica.Trainer.LinearAlgebra.Rows;

namespace Ica.Trainer.CatalogueLearning.GaussianProcess;

/// <summary>
/// Limited-memory BFGS with backtracking. It stops on a count of iterations, and takes an infinite value as a step too
/// far.
/// </summary>
internal static class Lbfgs
{
    private const int RememberedSteps = 10;

    /// <summary>A step with less curvature would make the estimate of the Hessian all but singular.</summary>
    private const double LeastCurvature = 1e-10;

    // The most that one coordinate may move in a step. Until some curvature is known, the direction has no scale.
    private const double LongestMove = 2;
    private const double LongestFirstMove = 0.3;

    private const int MostTries = 6;
    private const double Backtracking = 0.3;

    /// <summary>Armijo's rule: the share of the decrease that the slope promises which a step must deliver.</summary>
    private const double SufficientDecrease = 1e-4;

    /// <summary>A gain in log likelihood this small changes no prediction.</summary>
    private const double NegligibleGain = 0.005;

    /// <summary>The first steps are short, so a small gain there does not mean that the minimum is near.</summary>
    private const int WarmUpIterations = 3;

    /// <summary>Gives the value at a point, and writes the gradient there.</summary>
    public delegate double Objective(double[] point, double[] gradient);

    public static Evaluation Minimise(Objective objective, double[] start, int iterations)
    {
        var steps = new List<Step>();
        var current = Evaluate(objective, start);
        for (var iteration = 0; iteration < iterations && double.IsFinite(current.Value); iteration++)
        {
            var direction = Direction(current.Gradient, steps);
            var longestMove = steps.Count == 0 ? LongestFirstMove : LongestMove;
            var next = SearchLine(objective, current, direction, longestMove);
            var isBetter = next.Value < current.Value;
            if (!isBetter)
                break;

            Remember(steps, current, next);
            var gain = current.Value - next.Value;
            current = next;
            if (gain < NegligibleGain && iteration >= WarmUpIterations)
                break;
        }

        return current;
    }

    private static Evaluation Evaluate(Objective objective, double[] point)
    {
        var gradient = new double[point.Length];
        var value = objective(point, gradient);
        return new(point, value, gradient);
    }

    /// <summary>The first of ever shorter steps that gains enough, or else the last.</summary>
    private static Evaluation SearchLine(Objective objective, Evaluation from, double[] direction, double longestMove)
    {
        var slope = Dot(direction, from.Gradient);
        var length = Math.Min(1, longestMove / direction.Max(Math.Abs));

        var trial = from;
        for (var tries = 0; tries < MostTries && slope < 0; tries++)
        {
            double[] point = [.. from.Point];
            AddScaled(point, length, direction);
            trial = Evaluate(objective, point);
            if (trial.Value <= from.Value + SufficientDecrease * length * slope)
                break;

            length *= Backtracking;
        }

        return trial;
    }

    private static void Remember(List<Step> steps, Evaluation from, Evaluation to)
    {
        var move = Difference(to.Point, from.Point);
        var gradientChange = Difference(to.Gradient, from.Gradient);
        var curvature = Dot(move, gradientChange);

        if (curvature > LeastCurvature)
            steps.Add(new(move, gradientChange, curvature));
        if (steps.Count > RememberedSteps)
            steps.RemoveAt(0);
    }

    /// <summary>The two-loop recursion: minus the gradient, times the inverse Hessian that the steps imply.</summary>
    private static double[] Direction(double[] gradient, List<Step> steps)
    {
        var direction = Array.ConvertAll(gradient, slope => -slope);
        if (steps.Count == 0)
            return direction;

        var weights = new double[steps.Count];
        for (var k = steps.Count - 1; k >= 0; k--)
        {
            weights[k] = Dot(steps[k].Move, direction) / steps[k].Curvature;
            AddScaled(direction, -weights[k], steps[k].GradientChange);
        }

        // direction *= scale, which the latest step gives.
        var latest = steps[^1];
        var scale = latest.Curvature / Dot(latest.GradientChange, latest.GradientChange);
        AddScaled(direction, scale - 1, direction);

        for (var k = 0; k < steps.Count; k++)
        {
            var correction = Dot(steps[k].GradientChange, direction) / steps[k].Curvature;
            AddScaled(direction, weights[k] - correction, steps[k].Move);
        }

        return direction;
    }

    private static double[] Difference(double[] to, double[] from) => [.. to.Zip(from, (a, b) => a - b)];

    public sealed record Evaluation(double[] Point, double Value, double[] Gradient);

    private sealed record Step(double[] Move, double[] GradientChange, double Curvature);
}

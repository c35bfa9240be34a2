namespace Ica.Orchestrator.Mechanisms.Offers.Pricing;

/// <summary>
/// Minimises a smooth convex function over points without negative coordinates: the accelerated projected gradient
/// method (Beck and Teboulle 2009), with backtracking, and with a restart whenever the value rises.
/// </summary>
internal sealed class ProjectedGradient
{
    private const int MostIterations = 150;
    private const int MostHalvings = 60;
    private const double LeastProgress = 1e-8;
    private const double FirstCurvature = 4;

    /// <summary>After each step the curvature is guessed lower, so that steps can grow again.</summary>
    private const double CurvatureDecay = 0.8;

    private readonly Objective objective;
    private readonly double[] metric;
    private readonly double[] gradient;
    private readonly double[] unusedGradient;
    private double curvature = FirstCurvature;

    private ProjectedGradient(Objective objective, double[] metric)
    {
        this.objective = objective;
        this.metric = metric;
        gradient = new double[metric.Length];
        unusedGradient = new double[metric.Length];
    }

    /// <summary>Gives the value at a point, and writes the gradient.</summary>
    public delegate double Objective(double[] point, double[] gradient);

    /// <param name="metric">Each coordinate's curvature, up to a common factor.</param>
    public static double[] Minimise(Objective objective, double[] start, double[] metric) =>
        new ProjectedGradient(objective, metric).From(start);

    private double[] From(double[] start)
    {
        var best = new Evaluation(start, objective(start, gradient));
        var lookAhead = start;
        var momentum = 1.0;
        for (var iteration = 0; iteration < MostIterations; iteration++)
        {
            var next = Descend(lookAhead);
            if (next.Value > best.Value)
            {
                lookAhead = best.Point;
                momentum = 1;
                continue;
            }

            if (best.Value - next.Value < LeastProgress)
                return next.Point;

            var nextMomentum = 0.5 + Math.Sqrt(0.25 + momentum * momentum);
            var overshoot = (momentum - 1) / nextMomentum;
            lookAhead = [.. next.Point.Zip(best.Point, (now, before) => now + overshoot * (now - before))];
            best = next;
            momentum = nextMomentum;
            curvature *= CurvatureDecay;
        }

        return best.Point;
    }

    /// <summary>One step, shortened until the function lies below its quadratic model.</summary>
    private Evaluation Descend(double[] from)
    {
        var startValue = objective(from, gradient);
        var point = new double[from.Length];
        for (var halvings = 0; ; halvings++)
        {
            var modelValue = startValue;
            for (var k = 0; k < point.Length; k++)
            {
                point[k] = Math.Max(0, from[k] - gradient[k] / (curvature * metric[k]));
                var change = point[k] - from[k];
                modelValue += gradient[k] * change + curvature * metric[k] * change * change / 2;
            }

            var value = objective(point, unusedGradient);
            if (value <= modelValue + LeastProgress || halvings == MostHalvings)
                return new Evaluation(point, value);
            curvature *= 2;
        }
    }

    private sealed record Evaluation(double[] Point, double Value);
}

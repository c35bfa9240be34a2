using Ica.Solver.Mip;
using static Google.OrTools.LinearSolver.Solver;

namespace Ica.Solver.Payments;

/// <summary>
/// The extras over VCG that meet some core constraints: of those with the least total, the shortest vector.
/// </summary>
internal static class LeastExtras
{
    // The linear program's total is exact only to its tolerance, so it gets the least of these slacks that works.
    private const double FirstSlack = 1e-14;
    private const double SlackGrowth = 30;
    private const double SlackLimit = 1e-3;

    /// <param name="mostExtras">For each winner, how far its bid is above its VCG payment.</param>
    public static double[] Find(List<Inequality> constraints, double[] mostExtras, Budget budget)
    {
        // The solvers' tolerances are absolute, so amounts are taken as shares of the largest.
        var scale = constraints.Max(constraint => constraint.Least);
        Inequality[] core = [.. constraints.Select(constraint => Scaled(constraint, mostExtras, scale))];
        double[] ceilings = [.. mostExtras.Select(most => most / scale)];

        var leastTotal = LeastTotal(core, ceilings, budget);
        var shortest = ShortestWithTotal(leastTotal, [.. core, .. Box(ceilings)], budget);
        return [.. shortest.Select(extra => extra * scale)];
    }

    /// <summary>Rounding must not make a constraint ask for more than the winners have bid.</summary>
    private static Inequality Scaled(Inequality constraint, double[] mostExtras, double scale)
    {
        var affordable = constraint.Weights.Zip(mostExtras, (weight, most) => weight * most).Sum();
        return constraint with { Least = Math.Min(constraint.Least, affordable) / scale };
    }

    private static double LeastTotal(Inequality[] core, double[] ceilings, Budget budget)
    {
        using var program = new LinearProgram(Backend.Glop, budget);

        // No constraint asks for more than 1, so a limit of 2 cuts nothing off and keeps the numbers small.
        var extras = ceilings.Select(ceiling => program.Real(0, Math.Min(2, ceiling))).ToArray();
        foreach (var constraint in core)
        {
            var paid = new Sum();
            foreach (var (extra, weight) in extras.Zip(constraint.Weights))
                paid.Add(extra, weight);
            program.AtLeast(paid, constraint.Least);
        }

        program.Maximise(new Sum().AddEach(extras, -1));
        var status = program.Solve();
        budget.Token.ThrowIfCancellationRequested();
        if (status != ResultStatus.OPTIMAL)
            throw new InvalidOperationException($"The least core revenue ended with {status}.");
        return -program.Value;
    }

    private static double[] ShortestWithTotal(double total, Inequality[] constraints, Budget budget)
    {
        double[] minusOnes = [.. constraints[0].Weights.Select(_ => -1.0)];
        for (var slack = FirstSlack; slack < SlackLimit; slack *= SlackGrowth)
        {
            var atMostTotal = new Inequality(minusOnes, -total - slack);
            var point = NearestPoint.Find([.. constraints, atMostTotal], budget.Token);
            if (point is not null)
                return point;
        }

        throw new InvalidOperationException("The core has no point at its least revenue.");
    }

    /// <summary>Each extra lies between 0 and its ceiling.</summary>
    private static IEnumerable<Inequality> Box(double[] ceilings)
    {
        for (var k = 0; k < ceilings.Length; k++)
        {
            yield return new(Axis(ceilings.Length, k, 1), 0);
            yield return new(Axis(ceilings.Length, k, -1), -ceilings[k]);
        }
    }

    private static double[] Axis(int dimensions, int index, double sign)
    {
        var axis = new double[dimensions];
        axis[index] = sign;
        return axis;
    }
}

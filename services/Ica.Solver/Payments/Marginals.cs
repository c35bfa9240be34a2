using Ica.Hosting;

namespace Ica.Solver.Payments;

/// <summary>An optimal allocation, and for each of its winners the best allocation without that winner.</summary>
internal sealed record Marginals(Assignment Main, int[] Winners, Assignment[] BestWithout)
{
    /// <summary>Null as soon as one marginal economy lacks a proof.</summary>
    public static Marginals? Solve(Problem problem, Assignment main, Func<Problem, Solution> solve, JobCores cores)
    {
        int[] winners = [.. problem.Economy.Where(i => !main.Bundles[i].IsEmpty)];
        var allocations = new Assignment[winners.Length];
        var areProven = true;
        cores.ForEach(Enumerable.Range(0, winners.Length).ToArray(), SolveMarginal);
        return areProven ? new(main, winners, allocations) : null;

        void SolveMarginal(int k)
        {
            if (!areProven)
                return;

            var solution = solve(problem.Without(winners[k]));
            if (solution is { IsOptimal: true, Assignment: { } best })
                allocations[k] = best;
            else
                areProven = false;
        }
    }
}

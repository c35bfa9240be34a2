using Ica.Hosting;

namespace Ica.Solver.Payments;

/// <summary>An optimal allocation, and for each of its winners the best allocation without that winner.</summary>
internal sealed record Marginals(Bundle[] Main, int[] Winners, Bundle[][] BestWithout)
{
    /// <summary>Null as soon as one marginal economy lacks a proof.</summary>
    public static Marginals? Solve(Problem problem, Bundle[] main, Func<Problem, Solution> solve, JobCores cores)
    {
        int[] winners = [.. problem.Economy.Where(i => !main[i].IsEmpty)];
        var allocations = new Bundle[winners.Length][];
        var areProven = true;
        cores.ForEach(Enumerable.Range(0, winners.Length).ToArray(), SolveMarginal);
        return areProven ? new(main, winners, allocations) : null;

        void SolveMarginal(int k)
        {
            if (!areProven)
                return;

            var solution = solve(problem.Without(winners[k]));
            if (solution is { IsOptimal: true, Bundles: { } bundles })
                allocations[k] = bundles;
            else
                areProven = false;
        }
    }
}

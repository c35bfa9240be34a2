using Ica.Hosting;

namespace Ica.Solver.Payments;

/// <summary>Each winner pays the reserve price of its bundle plus the surplus that it costs the others.</summary>
internal static class Vcg
{
    /// <summary>Null unless every marginal economy is solved to a proof.</summary>
    public static double[]? Payments(
        Market market,
        Problem problem,
        Award[] awards,
        Func<Problem, Solution> solve,
        JobCores cores
    )
    {
        Bundle[] bundles = [.. awards.Select(award => award.Bundle)];
        int[] winners = [.. problem.Economy.Where(i => !bundles[i].IsEmpty)];
        var bestWithout = SolveMarginals(winners, i => solve(problem.Without(i)), cores);
        if (bestWithout is null)
            return null;

        var payments = new double[awards.Length];
        foreach (var (i, marginalBundles) in winners.Zip(bestWithout))
        {
            var others = problem.Without(i);
            var lossOfOthers = market.Surplus(others, marginalBundles) - market.Surplus(others, bundles);
            var payment = market.ReservePrice(bundles[i]) + Math.Max(0, lossOfOthers);
            payments[i] = Math.Min(payment, awards[i].Value);
        }

        return payments;
    }

    /// <summary>For each winner, the best allocation without it. Null as soon as one lacks a proof.</summary>
    private static Bundle[][]? SolveMarginals(int[] winners, Func<int, Solution> solveWithout, JobCores cores)
    {
        var allocations = new Bundle[winners.Length][];
        var areProven = true;
        cores.ForEach(Enumerable.Range(0, winners.Length).ToArray(), SolveMarginal);
        return areProven ? allocations : null;

        void SolveMarginal(int k)
        {
            if (!areProven)
                return;

            var solution = solveWithout(winners[k]);
            if (solution is { IsOptimal: true, Bundles: { } bundles })
                allocations[k] = bundles;
            else
                areProven = false;
        }
    }
}

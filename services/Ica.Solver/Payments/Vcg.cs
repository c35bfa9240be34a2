using Ica.Hosting;

namespace Ica.Solver.Payments;

internal static class Vcg
{
    /// <summary>Each winner pays the reserve price of its bundle plus the surplus that it costs the others. Null unless every economy is solved to a proof.</summary>
    public static double[]? Payments(
        Market market,
        Problem problem,
        Award[] awards,
        Func<Problem, Solution> solve,
        JobCores cores
    )
    {
        var (payments, bundles, solutions, isProven) = (
            new double[awards.Length],
            awards.Select(award => award.Bundle).ToArray(),
            new Solution[awards.Length],
            true
        );
        int[] winners = [.. problem.Economy.Where(i => !bundles[i].IsEmpty)];
        cores.ForEach(winners, i =>
        {
            if (isProven && (solutions[i] = solve(problem.Without(i))) is not { IsOptimal: true, Bundles: not null })
                isProven = false;
        });
        if (!isProven)
            return null;
        foreach (var i in winners)
        {
            var (others, reserve) = (problem.Without(i), bundles[i].Cost(market.Catalogue.ReservePrices));
            payments[i] = Math.Min(
                reserve + Math.Max(0, market.Surplus(others, solutions[i].Bundles!) - market.Surplus(others, bundles)),
                awards[i].Value
            );
        }

        return payments;
    }
}

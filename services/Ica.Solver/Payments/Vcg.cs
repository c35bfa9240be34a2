namespace Ica.Solver.Payments;

internal static class Vcg
{
    /// <summary>Each winner pays the reserve price of its bundle plus the surplus that it costs the others. Null unless every economy is solved to a proof.</summary>
    public static double[]? Payments(Market market, Problem problem, Award[] awards, Func<Problem, Solution> solve)
    {
        var (payments, bundles) = (new double[awards.Length], awards.Select(award => award.Bundle).ToArray());
        foreach (var i in problem.Economy.Where(i => !bundles[i].IsEmpty))
        {
            var others = problem.Without(i);
            if (solve(others) is not { IsOptimal: true, Bundles: { } without }) return null;
            var reserve = bundles[i].Cost(market.Catalogue.ReservePrices);
            payments[i] = Math.Min(reserve + Math.Max(0, market.Surplus(others, without) - market.Surplus(others, bundles)), awards[i].Value);
        }

        return payments;
    }
}

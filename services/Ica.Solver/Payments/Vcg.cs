namespace Ica.Solver.Payments;

/// <summary>
/// Each winner pays the reserve price of its bundle plus the surplus that it costs the others. This is in floating
/// point, for value models and rounded bids.
/// </summary>
internal static class Vcg
{
    public static double[] Payments(Market market, Problem problem, Award[] awards, Marginals marginals)
    {
        var bundles = marginals.Main.Bundles;
        var payments = new double[awards.Length];
        foreach (var (i, bestWithout) in marginals.Winners.Zip(marginals.BestWithout))
        {
            var others = problem.Without(i);
            var lossOfOthers = market.Surplus(others, bestWithout.Bundles) - market.Surplus(others, bundles);
            var payment = market.ReservePrice(bundles[i]) + Math.Max(0, lossOfOthers);
            payments[i] = Math.Min(payment, awards[i].Value);
        }

        return payments;
    }
}

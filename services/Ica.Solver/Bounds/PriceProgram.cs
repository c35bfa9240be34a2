using Google.OrTools.LinearSolver;
using Ica.Solver.Mip;
using static Google.OrTools.LinearSolver.Solver;

namespace Ica.Solver.Bounds;

/// <summary>
/// Item prices from the LP relaxation of winner determination, by column generation. For any prices p &gt;= 0,
///     welfare = bound - (each bidder's loss against its most profitable bundle) - (the price of the unsold units),
/// where bound = p . supply + the bidders' highest profits. So prices only decide how much can be pruned, never the answer.
/// </summary>
internal static class PriceProgram
{
    /// <summary>A larger program costs more than better prices save.</summary>
    private const int MostColumns = 3000;

    /// <param name="scale">The size of the largest value.</param>
    /// <param name="tolerance">How far above the relaxation's optimum the bound may stay, as a share of the scale.</param>
    /// <param name="demand">For a bidder and prices: some bundles with their values, the most profitable first.</param>
    public static double[] Solve(
        int[] units,
        int bidders,
        double scale,
        double tolerance,
        Func<int, double[], IReadOnlyList<Report>> demand,
        Budget budget
    )
    {
        using var program = new LinearProgram(Backend.Glop, budget);
        Constraint[] supply = [.. units.Select(count => program.Constrain(new(), double.NegativeInfinity, count))];
        Constraint[] choice = [.. Enumerable.Range(0, bidders).Select(_ => program.Constrain(new(), 1, 1))];
        program.Maximise(new());
        var (duals, profits) = (
            new double[units.Length],
            Enumerable.Repeat(double.NegativeInfinity, bidders).ToArray()
        );
        double[] prices = [.. units.Select(_ => scale / units.Sum())];
        var (best, bound, relaxed) = (prices, double.PositiveInfinity, double.NegativeInfinity);
        var columns = new HashSet<(int, Bundle)>();
        for (var i = 0; i < bidders; i++)
            Add(i, demand(i, [.. units.Select(_ => 1000 * scale)])[0]); // The empty bundles keep the program feasible.

        for (var iteration = 0; iteration < 100 && columns.Count < MostColumns && !budget.IsSpent; iteration++)
        {
            var (total, before) = (units.Select((count, g) => count * prices[g]).Sum(), columns.Count);
            for (var i = 0; i < bidders; i++)
            {
                foreach (var (rank, offer) in demand(i, prices).Index())
                {
                    if (rank == 0)
                        total += offer.Value - offer.Bundle.Cost(prices);
                    if (offer.Value - offer.Bundle.Cost(duals) > profits[i] + 1e-7 * scale)
                        Add(i, offer);
                }
            }

            if (total < bound)
                (best, bound) = (prices, total);
            if (
                bound - relaxed <= tolerance * scale
                || (columns.Count > before && program.Solve() != ResultStatus.OPTIMAL)
            )
                break;
            if (columns.Count > before)
                (relaxed, duals, profits) = (
                    program.Value * scale,
                    [.. supply.Select(row => Math.Max(0, row.DualValue() * scale))],
                    [.. choice.Select(row => row.DualValue() * scale)]
                );

            // The duals swing widely at first, so the next prices stay near the best so far (Wentges smoothing).
            prices = [.. best.Zip(duals, (kept, dual) => 0.7 * kept + 0.3 * dual)];
        }

        return best;

        void Add(int bidder, Report offer)
        {
            if (!columns.Add((bidder, offer.Bundle)))
                return;
            var share = program.Real(0, double.PositiveInfinity);
            program.Reward(share, offer.Value / scale);
            choice[bidder].SetCoefficient(share, 1);
            for (var k = 0; k < offer.Bundle.Goods.Length; k++)
                supply[offer.Bundle.Goods[k]].SetCoefficient(share, offer.Bundle.Counts[k]);
        }
    }
}

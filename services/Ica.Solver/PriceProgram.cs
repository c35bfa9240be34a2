using Google.OrTools.LinearSolver;
using Ica.Solver.Mip;
using static Google.OrTools.LinearSolver.Solver;

namespace Ica.Solver;

/// <summary>
/// Item prices from the LP relaxation of winner determination, by column generation. For any prices p &gt;= 0,
///     welfare = bound - (each bidder's loss against its most profitable bundle) - (the price of the unsold units),
/// where bound = p . supply + the bidders' highest profits. So prices only decide how much can be pruned, never the answer.
/// </summary>
internal static class PriceProgram
{
    /// <param name="scale">The size of the largest value.</param>
    /// <param name="demand">For a bidder and prices: some bundles with their values, the most profitable first.</param>
    public static double[] Solve(int[] units, int bidders, double scale, Func<int, double[], IReadOnlyList<Report>> demand, Budget budget)
    {
        using var program = new LinearProgram(Backend.Glop, budget);
        Constraint[] supply = [.. units.Select(count => program.Constrain(new(), double.NegativeInfinity, count))];
        Constraint[] choice = [.. Enumerable.Range(0, bidders).Select(_ => program.Constrain(new(), 1, 1))];
        program.Maximise(new());
        var (prices, profits) = (new double[units.Length], Enumerable.Repeat(double.NegativeInfinity, bidders).ToArray());
        var (best, bound, relaxed) = (prices, double.PositiveInfinity, double.NegativeInfinity);
        var columns = new HashSet<(int, Bundle)>();
        for (var i = 0; i < bidders; i++) Add(i, new(Bundle.Empty, -scale)); // Keeps the program feasible; the true column replaces it.
        columns.Clear();

        for (var iteration = 0; iteration < 100 && !budget.IsSpent; iteration++)
        {
            var (total, before) = (units.Select((count, g) => count * prices[g]).Sum(), columns.Count);
            for (var i = 0; i < bidders; i++)
            {
                foreach (var (rank, offer) in demand(i, prices).Index())
                {
                    var profit = offer.Value - offer.Bundle.Cost(prices);
                    if (rank == 0) total += profit;
                    if (profit > profits[i] + 1e-7 * scale) Add(i, offer);
                }
            }

            if (total < bound) (best, bound) = (prices, total);
            if (columns.Count == before || bound - relaxed <= 1e-4 * scale || program.Solve() != ResultStatus.OPTIMAL) break;
            relaxed = program.Value * scale;
            prices = [.. supply.Select(row => Math.Max(0, row.DualValue() * scale))];
            profits = [.. choice.Select(row => row.DualValue() * scale)];
        }

        return best;

        void Add(int bidder, Report offer)
        {
            if (!columns.Add((bidder, offer.Bundle))) return;
            var share = program.Real(0, double.PositiveInfinity);
            program.Reward(share, offer.Value / scale);
            choice[bidder].SetCoefficient(share, 1);
            for (var k = 0; k < offer.Bundle.Goods.Length; k++) supply[offer.Bundle.Goods[k]].SetCoefficient(share, offer.Bundle.Counts[k]);
        }
    }
}

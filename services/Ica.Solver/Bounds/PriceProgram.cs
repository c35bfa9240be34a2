using Google.OrTools.LinearSolver;
using Ica.Solver.Mip;
using static Google.OrTools.LinearSolver.Solver;

namespace Ica.Solver.Bounds;

/// <summary>
/// Item prices from the LP relaxation of winner determination, by column generation. For any prices p &gt;= 0,
///     welfare = bound - (each bidder's loss against its most profitable bundle) - (the price of the unsold units),
/// where bound = p . supply + the bidders' highest profits. So prices only decide how much can be pruned, never the
/// answer.
/// </summary>
internal sealed class PriceProgram
{
    /// <summary>A larger program costs more than better prices save.</summary>
    private const int MostColumns = 3000;

    private const int MostIterations = 100;

    // In multiples of the largest value: a price at which nobody buys, and the least gain that is worth a column.
    private const double ProhibitivePrice = 1000;
    private const double LeastGain = 1e-7;

    // The duals swing widely at first, so the next prices stay near the best so far (Wentges smoothing).
    private const double WeightOfBestPrices = 0.7;
    private const double WeightOfDuals = 0.3;

    private readonly LinearProgram program;
    private readonly int[] units;
    private readonly double scale;
    private readonly Func<int, double[], IReadOnlyList<Report>> demand;

    // A column is a bidder's share of a bundle. No good is oversold, and each bidder's shares add up to 1.
    private readonly HashSet<(int Bidder, Bundle Bundle)> columns = [];
    private readonly Constraint[] supplyRows;
    private readonly Constraint[] bidderRows;

    // The latest solution, in money.
    private double relaxedWelfare = double.NegativeInfinity;
    private double[] dualPrices;
    private double[] dualProfits;

    private PriceProgram(
        LinearProgram program,
        int[] units,
        int bidders,
        double scale,
        Func<int, double[], IReadOnlyList<Report>> demand
    )
    {
        this.program = program;
        this.units = units;
        this.scale = scale;
        this.demand = demand;

        supplyRows = [.. units.Select(count => program.Constrain(new Sum(), double.NegativeInfinity, count))];
        bidderRows = [.. Enumerable.Range(0, bidders).Select(_ => program.Constrain(new Sum(), 1, 1))];
        program.Maximise(new Sum());

        dualPrices = new double[units.Length];
        dualProfits = [.. Enumerable.Repeat(double.NegativeInfinity, bidders)];
    }

    /// <param name="scale">The size of the largest value.</param>
    /// <param name="tolerance">How far the bound may exceed the relaxation's optimum, as a share of the scale.</param>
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
        return new PriceProgram(program, units, bidders, scale, demand).GenerateColumns(tolerance, budget);
    }

    /// <summary>Gives the prices with the lowest bound.</summary>
    private double[] GenerateColumns(double tolerance, Budget budget)
    {
        AddEmptyBundles();
        var prices = UniformPrices(scale / units.Sum());
        var bestPrices = prices;
        var bestBound = double.PositiveInfinity;

        for (var round = 0; round < MostIterations && columns.Count < MostColumns && !budget.IsSpent; round++)
        {
            var columnsBefore = columns.Count;
            var bound = AddDemandedBundles(prices);
            if (bound < bestBound)
            {
                bestPrices = prices;
                bestBound = bound;
            }

            if (bestBound - relaxedWelfare <= tolerance * scale)
                break;
            if (columns.Count > columnsBefore && !TrySolveRelaxation())
                break;

            prices = [.. bestPrices.Zip(dualPrices, (best, dual) => WeightOfBestPrices * best + WeightOfDuals * dual)];
        }

        return bestPrices;
    }

    private double[] UniformPrices(double price) => [.. Enumerable.Repeat(price, units.Length)];

    /// <summary>They keep the program feasible.</summary>
    private void AddEmptyBundles()
    {
        var prices = UniformPrices(ProhibitivePrice * scale);
        for (var bidder = 0; bidder < bidderRows.Length; bidder++)
            AddColumn(bidder, demand(bidder, prices)[0]);
    }

    /// <summary>Adds the demanded bundles that would improve the relaxation, and gives the prices' bound.</summary>
    private double AddDemandedBundles(double[] prices)
    {
        var bound = units.Select((count, good) => count * prices[good]).Sum();
        for (var bidder = 0; bidder < bidderRows.Length; bidder++)
        {
            var offers = demand(bidder, prices);
            if (offers.Count > 0)
                bound += Profit(offers[0], prices);

            foreach (var offer in offers)
            {
                if (Profit(offer, dualPrices) > dualProfits[bidder] + LeastGain * scale)
                    AddColumn(bidder, offer);
            }
        }

        return bound;
    }

    private static double Profit(Report offer, double[] prices) => offer.Value - offer.Bundle.Cost(prices);

    private void AddColumn(int bidder, Report offer)
    {
        var bundle = offer.Bundle;
        if (!columns.Add((bidder, bundle)))
            return;

        var share = program.Real(0, double.PositiveInfinity);
        program.Reward(share, offer.Value / scale);
        bidderRows[bidder].SetCoefficient(share, 1);
        for (var lot = 0; lot < bundle.Goods.Length; lot++)
            supplyRows[bundle.Goods[lot]].SetCoefficient(share, bundle.Counts[lot]);
    }

    private bool TrySolveRelaxation()
    {
        if (program.Solve() != ResultStatus.OPTIMAL)
            return false;

        relaxedWelfare = program.Value * scale;
        dualPrices = [.. supplyRows.Select(row => Math.Max(0, row.DualValue() * scale))];
        dualProfits = [.. bidderRows.Select(row => row.DualValue() * scale)];
        return true;
    }
}

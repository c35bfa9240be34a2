using System.Numerics;

namespace Ica.Valuation.Worlds;

/// <summary>
/// Finds the most profitable entries of a value table. Of equally profitable bundles the lowest index stays, so a
/// bidder takes nothing that it has no use for.
/// </summary>
internal sealed class BestOfTable(int count)
{
    private readonly PriorityQueue<int, (double Profit, int Earliness)> best = new();
    private double profitToBeat = double.NegativeInfinity;

    /// <summary>The indices of the best bundles, best first.</summary>
    public IEnumerable<int> Scan(double[] values, double[] lowCosts, double[] highCosts)
    {
        for (var high = 0; high < highCosts.Length; high++)
        {
            if (double.IsFinite(highCosts[high]))
                ScanRow(values, high * lowCosts.Length, lowCosts, highCosts[high]);
        }

        return best.UnorderedItems.OrderByDescending(entry => entry.Priority).Select(entry => entry.Element);
    }

    /// <summary>profit = values[start + low] - lowCosts[low] - highCost.</summary>
    private void ScanRow(double[] values, int start, double[] lowCosts, double highCost)
    {
        var width = Vector<double>.Count;
        var highCosts = new Vector<double>(highCost);

        var low = 0;
        for (; low + width <= lowCosts.Length; low += width)
        {
            var profits = new Vector<double>(values, start + low) - new Vector<double>(lowCosts, low) - highCosts;
            if (!Vector.GreaterThanAny(profits, new Vector<double>(profitToBeat)))
                continue;

            for (var lane = low; lane < low + width; lane++)
                Consider(start + lane, values[start + lane] - lowCosts[lane] - highCost);
        }

        for (; low < lowCosts.Length; low++)
            Consider(start + low, values[start + low] - lowCosts[low] - highCost);
    }

    private void Consider(int index, double profit)
    {
        if (profit <= profitToBeat)
            return;

        best.Enqueue(index, (profit, -index));
        if (best.Count > count)
            best.Dequeue();
        if (best.Count == count && best.TryPeek(out _, out var worst))
            profitToBeat = worst.Profit;
    }
}

using System.Numerics;
using System.Runtime.CompilerServices;
using Ica.Solver.Bids.Packings;

namespace Ica.Solver.Bids.Simplex;

/// <summary>
/// What any prices of the rows prove. An allocation's cost is the price of all limits plus each variable's value times
/// its profit. The bound takes each variable at its best, and adds the most that rounding can have taken away. So an
/// error of the simplex method can only weaken it.
/// </summary>
internal sealed class PriceBound(Packing packing, Effort effort)
{
    /// <summary>Four times the relative error of one operation on doubles.</summary>
    public const double Roundoff = 1.0 / (1L << 51);

    /// <summary>Covers underflow.</summary>
    private const double LeastError = 1e-200;

    /// <summary>Far above any useful price, and far from overflow.</summary>
    private const double MostPrice = 1e15;

    private readonly double[] prices = new double[packing.Rows.Length];

    /// <summary>No allocation in the domain has a higher sum of costs.</summary>
    public double Value { get; private set; }

    /// <summary>By variable, for those that are not fixed at 0.</summary>
    public double[] Profits { get; } = new double[packing.VariableCount];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Evaluate(Domain domain, double[] proposed)
    {
        var sum = 0.0;
        var sizeOfTerms = 0.0;
        for (var i = 0; i < prices.Length; i++)
        {
            var price = Math.Abs(proposed[i]) < MostPrice ? proposed[i] : 0;
            var slack = packing.ColumnCount + i;
            var term = price * (packing.Rows[i].Limit - (price > 0 ? domain.Lower[slack] : domain.Upper[slack]));
            prices[i] = price;
            Profits[slack] = -price;
            sum += term;
            sizeOfTerms += Math.Abs(term);
        }

        var errorOfProfits = 0.0;
        var work = 2L * packing.VariableCount;
        for (var j = 0; j < packing.ColumnCount; j++)
        {
            if (domain.Upper[j] == 0)
                continue;

            var entries = packing.Entries[j];
            var profit = packing.Costs[j];
            var size = Math.Abs(profit);
            foreach (var entry in entries)
            {
                var price = entry.Count * prices[entry.Row];
                profit -= price;
                size += Math.Abs(price);
            }

            var term = profit > 0 || domain.Lower[j] == 1 ? profit : 0;
            Profits[j] = profit;
            sum += term;
            sizeOfTerms += Math.Abs(term);
            errorOfProfits += size * (entries.Length + 2);
            work += 2 * entries.Length;
        }

        Value = sum + Roundoff * (errorOfProfits + sizeOfTerms * (packing.VariableCount + 2)) + LeastError;
        effort.Add(work);
    }

    /// <summary>Takes the values out of the evaluated domain that lose too much to reach the cutoff.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Narrow(Domain domain, double cutoff)
    {
        var affordableLoss = (Value - cutoff) * (1 + 2 * Roundoff);

        // Raising a variable changes the ranges of others, which the losses are measured from. So it comes last.
        var raised = new List<int>();
        var leastValues = new List<int>();
        for (var v = 0; v < Profits.Length; v++)
        {
            var range = domain.Upper[v] - domain.Lower[v];
            var loss = Math.Abs(Profits[v]);
            if (loss * range <= affordableLoss)
                continue;

            var steps = (int)(affordableLoss / loss);
            if (Profits[v] < 0)
            {
                domain.AtMost(v, domain.Lower[v] + steps);
                continue;
            }

            raised.Add(v);
            leastValues.Add(domain.Upper[v] - steps);
        }

        for (var k = 0; k < raised.Count; k++)
            domain.AtLeast(raised[k], leastValues[k]);
    }

    /// <summary>
    /// The remainder of a narrowed domain, with the price of each row of fixed slack moved from the weights to the
    /// offset, in exact integers. Near the cutoff only small weights are left, so doubles see their next digits.
    /// </summary>
    public Packing Magnify(Domain domain)
    {
        BigInteger[] weights = [.. packing.Weights];
        var offset = packing.Offset;
        for (var i = 0; i < prices.Length; i++)
        {
            var slack = packing.ColumnCount + i;
            if (domain.IsFree(slack))
                continue;

            var row = packing.Rows[i];
            var price = packing.ToWeight(prices[i]);
            offset += price * (row.Limit - domain.Lower[slack]);
            for (var k = 0; k < row.Columns.Length; k++)
            {
                if (domain.Upper[row.Columns[k]] > 0)
                    weights[row.Columns[k]] -= price * row.Counts[k];
            }
        }

        return domain.Remainder(weights, offset);
    }
}

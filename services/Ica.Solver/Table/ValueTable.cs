using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Ica.Core.Numerics;
using Ica.Core.Tables;

namespace Ica.Solver.Table;

/// <summary>A bundle that may be part of an optimum.</summary>
/// <param name="Slack">How far its profit is below the bidder's highest.</param>
internal readonly record struct Candidate(int Index, double Slack, double Cost);

/// <summary>
/// One bidder's value for every bundle, less reserve prices, in single precision. Minus infinity marks a bundle beyond
/// its limits. The table is in blocks: see <see cref="Tabulation.SplitIntoBlocks"/>.
/// </summary>
internal sealed unsafe class ValueTable
{
    private const int OffersPerDemand = 3;

    /// <summary>Keeps a scale positive where all values are 0.</summary>
    private const double LeastScale = 1e-30;

    /// <summary>The error of a block's profit in single precision, as a share of the largest value.</summary>
    private const double BlockRounding = 1e-6;

    private readonly BundleSpace space;
    private readonly BundleSpace low;
    private readonly BundleSpace high;
    private readonly float* values;

    /// <summary>The size of the largest value.</summary>
    private readonly double magnitude;

    // At the latest prices: the costs of the low and the high goods, and the highest profit in each block.
    private double[] lowCosts = [];
    private double[] highCosts = [];
    private readonly float* roundedLowCosts;
    private readonly double[] blockProfits;

    public ValueTable(Bidder bidder, Catalogue catalogue, BundleSpace space, Arena arena, CancellationToken cancel)
    {
        this.space = space;
        (low, high) = Tabulation.SplitIntoBlocks(space);
        values = arena.Floats(space.Size);
        roundedLowCosts = arena.Floats(low.Size);
        blockProfits = new double[high.Size];

        var table = new Span<float>(values, space.Size);
        Tabulation.Fill(bidder, space, table, cancel);
        SubtractReservePrices(catalogue.ReservePrices);
        space.MarkForbidden(table, bidder.Limits, float.NegativeInfinity);

        var valueOfNothing = table[0];
        magnitude = Math.Max(TensorPrimitives.Max(table), -valueOfNothing);
    }

    /// <summary>The size of the largest value in any of the tables. It is never 0.</summary>
    public static double ScaleOf(ValueTable[] tables) => Math.Max(LeastScale, tables.Max(table => table.magnitude));

    /// <summary>The most profitable bundle, then a few other blocks' best, to speed up column generation.</summary>
    public IReadOnlyList<Report> Demand(double[] prices)
    {
        SetPrices(prices);

        var offers = new List<Report>();
        while (offers.Count < OffersPerDemand)
        {
            var block = MostProfitableBlock();
            if (double.IsNegativeInfinity(blockProfits[block]))
                break;

            var index = BestIn(block, excluded: null).Index;
            offers.Add(new Report(space.BundleAt(index), values[index]));
            blockProfits[block] = double.NegativeInfinity;
        }

        return offers;
    }

    /// <summary>
    /// Sets the prices for <see cref="Candidates"/>, and gives the highest profit of a bundle that is not excluded.
    /// </summary>
    public double HighestProfit(double[] prices, HashSet<int> excluded)
    {
        SetPrices(prices);

        var highest = BestIn(MostProfitableBlock(), excluded).Profit;
        for (var block = 0; block < high.Size; block++)
        {
            if (blockProfits[block] > highest)
                highest = Math.Max(highest, BestIn(block, excluded).Profit);
        }

        return highest;
    }

    /// <summary>The bundles within <paramref name="slack"/> of the highest profit, without dominated ones.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public List<Candidate> Candidates(double highestProfit, double slack, HashSet<int> excluded)
    {
        var candidates = new List<Candidate>();
        var leastProfit = highestProfit - slack;
        for (var block = 0; block < high.Size; block++)
        {
            if (blockProfits[block] < leastProfit - BlockRounding * magnitude)
                continue;

            var start = block * low.Size;
            var leastBeforeHighCost = leastProfit + highCosts[block];
            for (var offset = 0; offset < lowCosts.Length; offset++)
            {
                var index = start + offset;
                if (values[index] - lowCosts[offset] < leastBeforeHighCost)
                    continue;
                if (excluded.Contains(index) || IsDominated(index, excluded))
                    continue;

                var cost = lowCosts[offset] + highCosts[block];
                var profit = values[index] - cost;
                candidates.Add(new Candidate(index, highestProfit - profit, cost));
            }
        }

        return candidates;
    }

    /// <summary>The values, with minus infinity for the excluded bundles.</summary>
    public double[] ToDoubles(HashSet<int> excluded)
    {
        var table = new double[space.Size];
        TensorPrimitives.ConvertChecked(new ReadOnlySpan<float>(values, space.Size), table.AsSpan());
        foreach (var index in excluded)
            table[index] = double.NegativeInfinity;
        return table;
    }

    private void SubtractReservePrices(double[] reservePrices)
    {
        if (!reservePrices.Any(price => price > 0))
            return;

        var costs = space.Costs(reservePrices);
        for (var index = 0; index < costs.Length; index++)
            values[index] = (float)(values[index] - costs[index]);
    }

    /// <summary>Whether the bidder may get the bundle with a unit less, and values that at least as much.</summary>
    private bool IsDominated(int index, HashSet<int> excluded)
    {
        for (var good = 0; good < space.Strides.Length; good++)
        {
            // Counting the good takes two divisions, so the cheap test comes first.
            var smaller = index - space.Strides[good];
            var isWorthAsMuch = smaller >= 0 && values[smaller] >= values[index];
            if (isWorthAsMuch && space.Count(index, good) > 0 && !excluded.Contains(smaller))
                return true;
        }

        return false;
    }

    private int MostProfitableBlock() => TensorPrimitives.IndexOfMax<double>(blockProfits);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Choice BestIn(int block, HashSet<int>? excluded)
    {
        var start = block * low.Size;
        var bestIndex = start;
        var bestProfit = double.NegativeInfinity;
        for (var offset = 0; offset < lowCosts.Length; offset++)
        {
            var index = start + offset;
            var profit = values[index] - lowCosts[offset];
            if (profit > bestProfit && (excluded is null || !excluded.Contains(index)))
            {
                bestIndex = index;
                bestProfit = profit;
            }
        }

        return new Choice(bestIndex, bestProfit - highCosts[block]);
    }

    private void SetPrices(double[] prices)
    {
        lowCosts = low.Costs(prices);
        highCosts = high.Costs(prices.AsSpan(low.Units.Length));
        TensorPrimitives.ConvertChecked(lowCosts, new Span<float>(roundedLowCosts, low.Size));

        if (Lanes.AreWide)
            FindBlockProfits<WideLanes>();
        else
            FindBlockProfits<PortableLanes>();
    }

    /// <summary>blockProfits[b] = the greatest over l of (values[b, l] - lowCosts[l]), less highCosts[b].</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindBlockProfits<T>()
        where T : struct, ILanes<T>
    {
        var size = low.Size;
        var costs = roundedLowCosts;
        for (var block = 0; block < blockProfits.Length; block++)
        {
            // Two vectors at a time, so that neither maximum waits for the other; then what is left over.
            var row = values + block * size;
            var even = T.Of(float.NegativeInfinity);
            var odd = even;
            var offset = 0;
            for (; offset + 2 * T.Count <= size; offset += 2 * T.Count)
            {
                even = T.Max(even, T.Load(row + offset) - T.Load(costs + offset));
                odd = T.Max(odd, T.Load(row + offset + T.Count) - T.Load(costs + offset + T.Count));
            }

            var best = T.Max(even, odd).Greatest();
            for (; offset < size; offset++)
                best = Math.Max(best, row[offset] - costs[offset]);
            blockProfits[block] = best - highCosts[block];
        }
    }

    private readonly record struct Choice(int Index, double Profit);
}

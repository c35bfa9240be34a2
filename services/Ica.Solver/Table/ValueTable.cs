using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using Ica.Core.Numerics;
using Ica.Core.Tables;

namespace Ica.Solver.Table;

/// <summary>A bundle that may be part of an optimum. <paramref name="Slack"/> is its profit's distance from the bidder's highest.</summary>
internal readonly record struct Candidate(int Index, double Slack, double Cost);

/// <summary>One bidder's value for every bundle, less reserve prices, in single precision. Minus infinity marks a bundle beyond its limits.</summary>
internal sealed unsafe class ValueTable
{
    private readonly BundleSpace space;
    private readonly BundleSpace low;
    private readonly BundleSpace high;
    private readonly float* values;
    private readonly float* shortCosts;

    // At the latest prices: the costs of the low and high goods, and the highest profit in each block of equal high goods.
    private readonly double[] blockProfits;
    private double[] lowCosts = [];
    private double[] highCosts = [];

    public ValueTable(Bidder bidder, Catalogue catalogue, BundleSpace space, Arena arena, CancellationToken cancel)
    {
        this.space = space;
        (low, high) = space.Split(Math.Max(512, space.Units[0] + 1));
        blockProfits = new double[high.Size];
        values = arena.Floats(space.Size);
        shortCosts = arena.Floats(low.Size);
        var all = new Span<float>(values, space.Size);
        Tabulation.Fill(bidder, space, all, cancel);
        if (catalogue.ReservePrices.Any(price => price > 0))
        {
            foreach (var (index, cost) in space.Costs(catalogue.ReservePrices).Index())
                all[index] = (float)(all[index] - cost);
        }

        space.MarkForbidden(all, bidder.Limits, float.NegativeInfinity);
        Magnitude = Math.Max(TensorPrimitives.Max(all), -all[0]);
    }

    public double Magnitude { get; }

    /// <summary>The most profitable bundle, then the best of a few other blocks, which speeds up column generation.</summary>
    public IReadOnlyList<Report> Demand(double[] prices)
    {
        SetPrices(prices);
        var offers = new List<Report>();
        while (offers.Count < 3)
        {
            var block = TensorPrimitives.IndexOfMax<double>(blockProfits);
            if (double.IsNegativeInfinity(blockProfits[block]))
                break;
            var index = BestIn(block, null).Index;
            offers.Add(new(space.BundleAt(index), values[index]));
            blockProfits[block] = double.NegativeInfinity;
        }

        return offers;
    }

    /// <summary>Sets the prices for <see cref="Candidates"/>, and gives the highest profit of a bundle that is not excluded.</summary>
    public double HighestProfit(double[] prices, HashSet<int> excluded)
    {
        SetPrices(prices);
        var best = BestIn(TensorPrimitives.IndexOfMax<double>(blockProfits), excluded).Profit;
        for (var block = 0; block < high.Size; block++)
        {
            if (blockProfits[block] > best)
                best = Math.Max(best, BestIn(block, excluded).Profit);
        }

        return best;
    }

    /// <summary>The bundles within <paramref name="slack"/> of the highest profit, without those that are worth no more with a unit less.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public List<Candidate> Candidates(double highest, double slack, HashSet<int> excluded)
    {
        var found = new List<Candidate>();
        for (var block = 0; block < high.Size; block++)
        {
            if (blockProfits[block] < highest - slack - 1e-6 * Magnitude)
                continue;
            var (start, bar) = (block * low.Size, highest - slack + highCosts[block]);
            for (var l = 0; l < lowCosts.Length; l++)
            {
                if (
                    values[start + l] - lowCosts[l] < bar
                    || excluded.Contains(start + l)
                    || IsDominated(start + l, excluded)
                )
                    continue;
                var cost = lowCosts[l] + highCosts[block];
                found.Add(new(start + l, highest - (values[start + l] - cost), cost));
            }
        }

        return found;
    }

    public double[] ToDoubles(HashSet<int> excluded)
    {
        var table = new double[space.Size];
        TensorPrimitives.ConvertChecked(new ReadOnlySpan<float>(values, space.Size), table.AsSpan());
        foreach (var index in excluded)
            table[index] = double.NegativeInfinity;
        return table;
    }

    private bool IsDominated(int index, HashSet<int> excluded)
    {
        for (var g = 0; g < space.Strides.Length; g++)
        {
            var smaller = index - space.Strides[g];
            if (
                smaller >= 0
                && values[smaller] >= values[index]
                && space.Count(index, g) > 0
                && !excluded.Contains(smaller)
            )
                return true;
        }

        return false;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (int Index, double Profit) BestIn(int block, HashSet<int>? excluded)
    {
        var (start, best, profit) = (block * low.Size, 0, double.NegativeInfinity);
        for (var l = 0; l < lowCosts.Length; l++)
        {
            if (values[start + l] - lowCosts[l] > profit && excluded?.Contains(start + l) != true)
                (best, profit) = (l, values[start + l] - lowCosts[l]);
        }

        return (start + best, profit - highCosts[block]);
    }

    private void SetPrices(double[] prices)
    {
        (lowCosts, highCosts) = (low.Costs(prices), high.Costs(prices.AsSpan(low.Units.Length)));
        TensorPrimitives.ConvertChecked(lowCosts, new Span<float>(shortCosts, low.Size));
        if (Lanes.AreWide)
            ScanBlocks<WideLanes>();
        else
            ScanBlocks<PortableLanes>();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ScanBlocks<T>()
        where T : struct, ILanes<T>
    {
        var size = low.Size;
        for (var block = 0; block < blockProfits.Length; block++)
        {
            float* row = values + block * size,
                cost = shortCosts;
            T even = T.Of(float.NegativeInfinity),
                odd = even;
            var l = 0;
            for (; l + 2 * T.Count <= size; l += 2 * T.Count)
                (even, odd) = (
                    T.Max(even, T.Load(row + l) - T.Load(cost + l)),
                    T.Max(odd, T.Load(row + l + T.Count) - T.Load(cost + l + T.Count))
                );
            var best = T.Max(even, odd).Greatest();
            for (; l < size; l++)
                best = Math.Max(best, row[l] - cost[l]);
            blockProfits[block] = best - highCosts[block];
        }
    }
}

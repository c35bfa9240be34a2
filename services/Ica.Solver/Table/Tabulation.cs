using System.Numerics.Tensors;
using Ica.Core.Models;
using Ica.Core.Numerics;
using Ica.Core.Tables;
using Ica.Solver.Bounds;
using Ica.Solver.Search.Walkers;

namespace Ica.Solver.Table;

/// <summary>Evaluates a model on every bundle. It may leave out those beyond the bidder's limits.</summary>
internal static class Tabulation
{
    private const int BundlesPerBlock = 512;

    public static void Fill(Bidder bidder, BundleSpace space, Span<float> table, CancellationToken cancel)
    {
        switch (bidder.Model)
        {
            case Network network:
                FillFromNetwork(network, space, table, cancel);
                break;
            case QuadraticForm form:
                FillFromQuadraticForm(form, space, table, cancel);
                break;
            default:
                FillByWalking(bidder, space, table, cancel);
                break;
        }
    }

    /// <summary>
    /// Splits a table into blocks. The bundles of a block have the same high goods, and run through all bundles of the
    /// low goods, of which there is at least one.
    /// </summary>
    public static SplitSpace SplitIntoBlocks(BundleSpace space) =>
        space.Split(Math.Max(BundlesPerBlock, space.Units[0] + 1));

    private static void FillFromNetwork(Network network, BundleSpace space, Span<float> table, CancellationToken cancel)
    {
        using var arena = new Arena();
        var live = NetworkBounds.WithoutDeadUnits(network, space.Units);
        if (Lanes.AreWide)
            new NetworkTabulation<WideLanes>(live, space, arena).Fill(table, cancel);
        else
            new NetworkTabulation<PortableLanes>(live, space, arena).Fill(table, cancel);

        if (network.Skip.Length > 0)
            AddCosts(space.Costs(network.SkipPrices()), table);
    }

    private static void AddCosts(double[] costs, Span<float> table)
    {
        for (var index = 0; index < costs.Length; index++)
            table[index] += (float)costs[index];
    }

    /// <summary>f(low + high) = f(low) + f(high) + the low goods' cost at prices that the high goods set.</summary>
    private static void FillFromQuadraticForm(
        QuadraticForm form,
        BundleSpace space,
        Span<float> table,
        CancellationToken cancel
    )
    {
        var (low, high) = SplitIntoBlocks(space);
        double[] lowValues = [.. Enumerable.Range(0, low.Size).Select(index => form.Value(low.BundleAt(index)))];
        var prices = new double[low.Units.Length];

        for (var block = 0; block < high.Size; block++)
        {
            cancel.ThrowIfCancellationRequested();
            var start = block * low.Size;
            var highBundle = space.BundleAt(start);
            SetInteractionPrices(form, highBundle, prices);

            var values = low.Costs(prices);
            TensorPrimitives.Add(values, lowValues, values);
            TensorPrimitives.Add(values, form.Value(highBundle), values);
            TensorPrimitives.ConvertChecked(values, table.Slice(start, low.Size));
        }
    }

    /// <summary>prices[g] = the sum over high goods h of count[h] × pair(g, h).</summary>
    private static void SetInteractionPrices(QuadraticForm form, Bundle highBundle, double[] prices)
    {
        Array.Clear(prices);
        for (var lot = 0; lot < highBundle.Goods.Length; lot++)
        {
            for (var good = 0; good < prices.Length; good++)
                prices[good] += highBundle.Counts[lot] * form.Pair(good, highBundle.Goods[lot]);
        }
    }

    /// <summary>Visits the bundles in a reflected Gray code, so each differs from the last by one unit.</summary>
    private static void FillByWalking(Bidder bidder, BundleSpace space, Span<float> table, CancellationToken cancel)
    {
        using var arena = new Arena();
        var walker = Walker.For(bidder.Model, space.Units, arena);
        var mostUnits = bidder.Limits.MostUnits(space.Units);
        var bundles = (int)BundleSpace.CountBundles(mostUnits);
        var counts = new int[mostUnits.Length];
        int[] directions = [.. Enumerable.Repeat(1, mostUnits.Length)];

        var index = 0;
        table[index] = (float)walker.Reset();
        for (var visited = 1; visited < bundles; visited++)
        {
            cancel.ThrowIfCancellationRequested();
            var step = TakeGrayStep(counts, directions, mostUnits);
            var changes = new ReadOnlySpan<Change>(in step);

            index += step.Units * space.Strides[step.Good];
            table[index] = (float)walker.Try(changes);
            walker.Accept(changes);
        }
    }

    /// <summary>Moves the first good that can go on in its direction. The goods before it turn round.</summary>
    private static Change TakeGrayStep(int[] counts, int[] directions, int[] mostUnits)
    {
        for (var good = 0; ; good++)
        {
            var next = counts[good] + directions[good];
            if (next >= 0 && next <= mostUnits[good])
            {
                counts[good] = next;
                return new Change(good, directions[good]);
            }

            directions[good] = -directions[good];
        }
    }
}

using System.Runtime.CompilerServices;
using Ica.Core.Tables;

namespace Ica.Valuation.Worlds;

/// <summary>A world small enough to list every bundle's value.</summary>
internal sealed class TabulatedWorld(Catalogue catalogue, IReadOnlyList<TrueBidder> bidders) : World(catalogue, bidders)
{
    /// <summary>A bundle's cost is the sum of two entries from short tables, which stay in the cache.</summary>
    private const int MostLowBundles = 1024;

    private readonly double[]?[] tables = new double[bidders.Count][];

    /// <summary>Made on first use: a catalogue that is too large for it can still answer value queries.</summary>
    private BundleSpace Space => field ??= SpaceOf(Catalogue);

    public override IReadOnlyList<Bundle> Demand(int bidder, double[] prices, int count)
    {
        var values = Table(bidder);
        var (low, high) = Space.Split(MostLowBundles);
        var lowCosts = low.Costs(prices);
        var highCosts = high.Costs(prices.AsSpan(low.Units.Length));

        return [.. MostProfitable(values, lowCosts, highCosts, count).Select(Space.BundleAt)];
    }

    protected override EfficientAllocation Allocate(bool withMarginals, CancellationToken cancel)
    {
        double[][] values = [.. Enumerable.Range(0, Bidders.Count).Select(Table)];
        var programme = new SubsetProgramme(Space);
        if (!withMarginals)
            return new(BundlesAt(programme.Allocate(values, cancel)!), WelfareWithout: null);

        var (indices, welfareWithout) = programme.AllocateWithMarginals(values, cancel);
        return new(BundlesAt(indices), welfareWithout);
    }

    private static BundleSpace SpaceOf(Catalogue catalogue)
    {
        Require.That(
            BundleSpace.CountBundles(catalogue.Units) <= Limits.TableBundles,
            "catalogue",
            $"exact demands and optima of simulated bidders need a catalogue of at most {Limits.TableBundles} bundles"
        );
        return new(catalogue.Units);
    }

    /// <summary>
    /// The indices of the best bundles, best first. Of equally profitable bundles the lowest index stays, so a bidder
    /// takes nothing that it has no use for.
    /// </summary>
    private static IEnumerable<int> MostProfitable(double[] values, double[] lowCosts, double[] highCosts, int count)
    {
        var best = new PriorityQueue<int, (double Profit, int Earliness)>();
        var profitToBeat = double.NegativeInfinity;

        // profit = values[index] - lowCosts[l] - highCosts[h], where index = h * lowCosts.Length + l.
        var index = 0;
        for (var h = 0; h < highCosts.Length; h++)
        {
            for (var l = 0; l < lowCosts.Length; l++, index++)
            {
                var profit = values[index] - lowCosts[l] - highCosts[h];
                if (profit <= profitToBeat)
                    continue;

                best.Enqueue(index, (profit, -index));
                if (best.Count > count)
                    best.Dequeue();
                if (best.Count == count && best.TryPeek(out _, out var worst))
                    profitToBeat = worst.Profit;
            }
        }

        return best.UnorderedItems.OrderByDescending(entry => entry.Priority).Select(entry => entry.Element);
    }

    /// <summary>Steps to the bundle with the next index, like an odometer.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Advance(int[] counts, int[] units)
    {
        for (var g = 0; g < counts.Length; g++)
        {
            counts[g]++;
            if (counts[g] <= units[g])
                return;
            counts[g] = 0;
        }
    }

    private Bundle[] BundlesAt(int[] indices) => [.. indices.Select(Space.BundleAt)];

    private double[] Table(int bidder) => tables[bidder] ??= Tabulate(Bidders[bidder]);

    private double[] Tabulate(TrueBidder bidder)
    {
        const double forbidden = double.NegativeInfinity;
        var table = new double[Space.Size];
        Space.MarkForbidden(table, bidder.Limits, forbidden);

        var units = Catalogue.Units;
        var counts = new int[units.Length];
        for (var index = 0; index < table.Length; index++)
        {
            if (table[index] != forbidden)
                table[index] = bidder.Value(counts);
            Advance(counts, units);
        }

        return table;
    }
}

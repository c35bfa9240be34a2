using System.Runtime.CompilerServices;
using Ica.Core.Tables;

namespace Ica.Valuation.Worlds;

/// <summary>A world small enough to list every bundle's value.</summary>
internal sealed class TabulatedWorld(Catalogue catalogue, IReadOnlyList<TrueBidder> bidders) : World(catalogue, bidders)
{
    /// <summary>A bundle's cost is the sum of two entries from short tables, which stay in the cache.</summary>
    private const int MostLowBundles = 1024;

    private const double Forbidden = double.NegativeInfinity;

    private readonly double[]?[] tables = new double[bidders.Count][];

    /// <summary>Made on first use, since value queries do not need it.</summary>
    private BundleSpace Space => field ??= new(Catalogue.Units);

    public override IReadOnlyList<Bundle> Demand(int bidder, Shelf shelf, int count)
    {
        var values = TableWithin(shelf.Limits, bidder);
        var (low, high) = Space.Split(MostLowBundles);
        var lowCosts = shelf.Costs(low, firstGood: 0);
        var highCosts = shelf.Costs(high, firstGood: low.Units.Length);

        return [.. new BestOfTable(count).Scan(values, lowCosts, highCosts).Select(Space.BundleAt)];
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

    private double[] TableWithin(AllocationLimit[] limits, int bidder)
    {
        var ownLimits = Bidders[bidder].Limits;
        AllocationLimit[] further = [.. limits.Where(limit => !ownLimits.Any(own => Implies(own, limit)))];
        if (further.Length == 0)
            return Table(bidder);

        double[] table = [.. Table(bidder)];
        Space.MarkForbidden(table, further, Forbidden);
        return table;

        static bool Implies(AllocationLimit own, AllocationLimit other) =>
            own.MaxUnits <= other.MaxUnits && other.Goods.All(own.Covers);
    }

    private double[] Tabulate(TrueBidder bidder)
    {
        var table = new double[Space.Size];
        Space.MarkForbidden(table, bidder.Limits, Forbidden);

        var units = Catalogue.Units;
        var counts = new int[units.Length];
        for (var index = 0; index < table.Length; index++)
        {
            if (table[index] != Forbidden)
                table[index] = bidder.Value(counts);
            Advance(counts, units);
        }

        return table;
    }
}

namespace Ica.Core.Tables;

/// <summary>A space's first goods and its others: index = high index × Low.Size + low index.</summary>
internal readonly record struct SplitSpace(BundleSpace Low, BundleSpace High);

/// <summary>
/// Numbers all bundles of a small catalogue in mixed radix, the first good lowest. With single units the
/// index is a bit mask. Where two bundles fit the supply together, their indices add.
/// </summary>
internal sealed class BundleSpace
{
    private const int BundlesPerMarkedBlock = 1024;

    public BundleSpace(int[] units)
    {
        Units = units;
        Strides = new int[units.Length];
        Size = 1;
        for (var good = 0; good < units.Length; good++)
        {
            Strides[good] = Size;
            Size = checked(Size * (units[good] + 1));
        }
    }

    public int[] Units { get; }

    /// <summary>What one unit of each good adds to an index.</summary>
    public int[] Strides { get; }

    public int Size { get; }

    /// <summary>The index of the whole supply.</summary>
    public int Full => Size - 1;

    public static double CountBundles(IEnumerable<int> units) =>
        units.Aggregate(1.0, (product, count) => product * (count + 1));

    /// <summary>
    /// The number of ways to give two bidders a bundle each, which is the cost of one step of
    /// <see cref="SubsetProgramme"/>.
    /// </summary>
    public static double CountPairs(IEnumerable<int> units) =>
        units.Aggregate(1.0, (product, count) => product * (count + 1) * (count + 2) / 2);

    public int Count(int index, int good) => index / Strides[good] % (Units[good] + 1);

    public int IndexOf(Bundle bundle) => bundle.Lots.Sum(lot => lot.Count * Strides[lot.Good]);

    public int[] CountsAt(int index) => [.. Units.Select((_, good) => Count(index, good))];

    public Bundle BundleAt(int index) => Bundle.FromCounts(CountsAt(index));

    /// <summary>The number of bundles of the goods up to and including this one.</summary>
    public int SizeThrough(int good) => Strides[good] * (Units[good] + 1);

    /// <summary>Splits the goods after the first ones that span at most <paramref name="size"/> bundles.</summary>
    public SplitSpace Split(int size)
    {
        var lowGoods = Enumerable.Range(0, Units.Length).Count(good => SizeThrough(good) <= size);
        return new SplitSpace(new BundleSpace(Units[..lowGoods]), new BundleSpace(Units[lowGoods..]));
    }

    /// <summary>The indices of all bundles within the given one, ascending.</summary>
    public int[] Within(int index)
    {
        var counts = CountsAt(index);
        var indices = new int[(int)CountBundles(counts)];

        // Each good repeats the list so far once per unit, each time with one unit more.
        var filled = 1;
        for (var good = 0; good < counts.Length; good++)
        {
            var end = filled * (counts[good] + 1);
            for (var k = filled; k < end; k++)
                indices[k] = indices[k - filled] + Strides[good];
            filled = end;
        }

        return indices;
    }

    /// <summary>The cost of every bundle at linear prices.</summary>
    public double[] Costs(ReadOnlySpan<double> prices)
    {
        // cost(bundle) = cost(the bundle with a unit less of its last good) + that good's price
        var costs = new double[Size];
        for (var good = 0; good < Units.Length; good++)
        {
            var stride = Strides[good];
            var price = prices[good];
            var end = SizeThrough(good);
            for (var index = stride; index < end; index++)
                costs[index] = costs[index - stride] + price;
        }

        return costs;
    }

    /// <summary>Writes <paramref name="mark"/> over the entries of the bundles that break a limit.</summary>
    public void MarkForbidden<T>(Span<T> table, IEnumerable<AllocationLimit> limits, T mark)
    {
        var (low, high) = Split(BundlesPerMarkedBlock);
        foreach (var limit in limits)
        {
            // At a price of 1 for each covered good, a bundle's cost is its number of covered units.
            double[] covered = [.. Units.Select((_, good) => limit.Covers(good) ? 1 : 0)];
            var heldLow = low.Costs(covered);
            var heldHigh = high.Costs(covered.AsSpan(low.Units.Length));

            for (var block = 0; block < high.Size; block++)
            {
                for (var offset = 0; offset < low.Size; offset++)
                {
                    if (heldLow[offset] + heldHigh[block] > limit.MaxUnits)
                        table[block * low.Size + offset] = mark;
                }
            }
        }
    }
}

namespace Ica.Core.Tables;

/// <summary>
/// Numbers all bundles of a small catalogue in mixed radix, the first good lowest. With single units the
/// index is a bit mask. Where two bundles fit the supply together, their indices add.
/// </summary>
internal sealed class BundleSpace
{
    public BundleSpace(int[] units)
    {
        Units = units;
        Strides = new int[units.Length];
        Size = 1;
        for (var g = 0; g < units.Length; g++)
            (Strides[g], Size) = (Size, checked(Size * (units[g] + 1)));
    }

    public int[] Units { get; }

    public int[] Strides { get; }

    public int Size { get; }

    /// <summary>The index of the whole supply.</summary>
    public int Full => Size - 1;

    public static double CountBundles(IEnumerable<int> units) =>
        units.Aggregate(1.0, (product, count) => product * (count + 1));

    /// <summary>The number of ways to give two bidders a bundle each, which is the cost of one step of <see cref="SubsetProgramme"/>.</summary>
    public static double CountPairs(IEnumerable<int> units) =>
        units.Aggregate(1.0, (product, count) => product * (count + 1) * (count + 2) / 2);

    public int Count(int index, int good) => index / Strides[good] % (Units[good] + 1);

    public int IndexOf(Bundle bundle) => bundle.Lots.Sum(lot => lot.Count * Strides[lot.Good]);

    public int[] CountsAt(int index) => [.. Units.Select((_, g) => Count(index, g))];

    public Bundle BundleAt(int index) => Bundle.FromCounts(CountsAt(index));

    /// <summary>Splits the goods after the first ones that span at most <paramref name="size"/> bundles.</summary>
    public (BundleSpace Low, BundleSpace High) Split(int size)
    {
        var goods = Enumerable.Range(0, Units.Length).Count(g => Strides[g] * (Units[g] + 1) <= size);
        return (new(Units[..goods]), new(Units[goods..]));
    }

    /// <summary>The indices of all bundles within the given one, ascending.</summary>
    public int[] Within(int index)
    {
        var counts = CountsAt(index);
        var result = new int[(int)CountBundles(counts)];
        for (int g = 0, filled = 1; g < counts.Length; filled *= counts[g++] + 1)
        {
            for (var k = filled; k < filled * (counts[g] + 1); k++)
                result[k] = result[k - filled] + Strides[g];
        }

        return result;
    }

    /// <summary>The cost of every bundle at linear prices.</summary>
    public double[] Costs(ReadOnlySpan<double> prices)
    {
        var costs = new double[Size];
        for (var g = 0; g < Units.Length; g++)
        {
            var (stride, price) = (Strides[g], prices[g]);
            for (int k = stride, end = stride * (Units[g] + 1); k < end; k++)
                costs[k] = costs[k - stride] + price;
        }

        return costs;
    }

    /// <summary>Writes <paramref name="mark"/> over the entries of the bundles that break a limit.</summary>
    public void MarkForbidden<T>(Span<T> table, IEnumerable<AllocationLimit> limits, T mark)
    {
        var (low, high) = Split(1024);
        foreach (var limit in limits)
        {
            double[] covered = [.. Units.Select((_, g) => limit.Covers(g) ? 1 : 0)];
            var (heldLow, heldHigh) = (low.Costs(covered), high.Costs(covered.AsSpan(low.Units.Length)));
            for (var h = 0; h < high.Size; h++)
            {
                for (var l = 0; l < low.Size; l++)
                {
                    if (heldLow[l] + heldHigh[h] > limit.MaxUnits)
                        table[h * low.Size + l] = mark;
                }
            }
        }
    }
}

namespace Ica.Core;

/// <summary>A count per good. Immutable, and stored sparsely because most bids name few of the goods.</summary>
internal sealed class Bundle : IEquatable<Bundle>
{
    // Primes that spread the hash.
    private const int LotMultiplier = 1_000_003;
    private const int GoodMultiplier = 31;

    private readonly int[] goods;
    private readonly int[] counts;
    private readonly int hash;

    private Bundle(int[] goods, int[] counts)
    {
        this.goods = goods;
        this.counts = counts;
        for (var k = 0; k < goods.Length; k++)
            hash = (hash * LotMultiplier + goods[k]) * GoodMultiplier + counts[k];
    }

    public static Bundle Empty { get; } = new([], []);

    /// <summary>The goods that it holds, ascending.</summary>
    public ReadOnlySpan<int> Goods => goods;

    /// <summary>The units of each of <see cref="Goods"/>.</summary>
    public ReadOnlySpan<int> Counts => counts;

    public bool IsEmpty => goods.Length == 0;

    /// <summary>The number of units.</summary>
    public int Size => counts.Sum();

    /// <summary>Each good that it holds, with its units.</summary>
    public IEnumerable<(int Good, int Count)> Lots => goods.Zip(counts);

    public int this[int good]
    {
        get
        {
            var lot = Array.BinarySearch(goods, good);
            return lot >= 0 ? counts[lot] : 0;
        }
    }

    public static Bundle FromCounts(ReadOnlySpan<int> dense)
    {
        var lotCount = dense.Length - dense.Count(0);
        var goods = new int[lotCount];
        var counts = new int[lotCount];

        var lot = 0;
        for (var good = 0; good < dense.Length; good++)
        {
            if (dense[good] == 0)
                continue;

            goods[lot] = good;
            counts[lot] = dense[good];
            lot++;
        }

        return new(goods, counts);
    }

    /// <summary>Takes ownership of the arrays. The goods must be distinct, and the counts positive.</summary>
    public static Bundle FromLots(int[] goods, int[] counts)
    {
        Array.Sort(goods, counts);
        return new(goods, counts);
    }

    /// <summary>One unit for each mention of a good.</summary>
    public static Bundle Of(params IEnumerable<int> units)
    {
        var lots = units.CountBy(good => good).ToArray();
        var goods = Array.ConvertAll(lots, lot => lot.Key);
        var counts = Array.ConvertAll(lots, lot => lot.Value);
        return FromLots(goods, counts);
    }

    /// <summary>All units of the bundles together.</summary>
    public static Bundle Sum(IEnumerable<Bundle> bundles)
    {
        var counts = new Dictionary<int, int>();
        foreach (var (good, count) in bundles.SelectMany(bundle => bundle.Lots))
            counts[good] = counts.GetValueOrDefault(good) + count;
        return FromLots([.. counts.Keys], [.. counts.Values]);
    }

    public int[] ToCounts(int goodCount)
    {
        var dense = new int[goodCount];
        AddTo(dense, times: 1);
        return dense;
    }

    public void AddTo(Span<int> dense, int times)
    {
        for (var k = 0; k < goods.Length; k++)
            dense[goods[k]] += times * counts[k];
    }

    public bool FitsIn(ReadOnlySpan<int> dense)
    {
        for (var k = 0; k < goods.Length; k++)
        {
            if (counts[k] > dense[goods[k]])
                return false;
        }

        return true;
    }

    public bool FitsIn(Bundle other)
    {
        // Both lists of goods ascend, so one pass over each will do.
        var otherLot = 0;
        for (var lot = 0; lot < goods.Length; lot++)
        {
            while (otherLot < other.goods.Length && other.goods[otherLot] < goods[lot])
                otherLot++;

            if (otherLot == other.goods.Length || other.goods[otherLot] != goods[lot])
                return false;
            if (other.counts[otherLot] < counts[lot])
                return false;
        }

        return true;
    }

    public double Cost(ReadOnlySpan<double> prices)
    {
        var cost = 0.0;
        for (var k = 0; k < goods.Length; k++)
            cost += counts[k] * prices[goods[k]];
        return cost;
    }

    public bool Equals(Bundle? other) =>
        other is not null
        && hash == other.hash
        && Goods.SequenceEqual(other.Goods)
        && Counts.SequenceEqual(other.Counts);

    public override bool Equals(object? obj) => Equals(obj as Bundle);

    public override int GetHashCode() => hash;

    public override string ToString()
    {
        var lots = Lots.Select(lot => $"{lot.Good}:{lot.Count}");
        return "{" + string.Join(' ', lots) + "}";
    }
}

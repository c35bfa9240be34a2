namespace Ica.Core;

/// <summary>A count per good. Immutable, and stored sparsely because most bids name few of the goods.</summary>
internal sealed class Bundle : IEquatable<Bundle>
{
    private readonly int[] goods;
    private readonly int[] counts;
    private readonly int hash;

    private Bundle(int[] goods, int[] counts)
    {
        (this.goods, this.counts) = (goods, counts);
        for (var k = 0; k < goods.Length; k++)
            hash = ((hash * 1_000_003) + goods[k]) * 31 + counts[k];
    }

    public static Bundle Empty { get; } = new([], []);

    /// <summary>The goods that it holds, ascending.</summary>
    public ReadOnlySpan<int> Goods => goods;

    /// <summary>The units of each of <see cref="Goods"/>.</summary>
    public ReadOnlySpan<int> Counts => counts;

    public bool IsEmpty => goods.Length == 0;

    /// <summary>The number of units.</summary>
    public int Size => counts.Sum();

    public IEnumerable<(int Good, int Count)> Lots => goods.Zip(counts);

    public int this[int good] => Array.BinarySearch(goods, good) is >= 0 and var k ? counts[k] : 0;

    public static Bundle FromCounts(ReadOnlySpan<int> dense)
    {
        var size = dense.Length - dense.Count(0);
        var (goods, counts) = (new int[size], new int[size]);
        for (int g = 0, k = 0; g < dense.Length; g++)
        {
            if (dense[g] != 0)
                (goods[k], counts[k++]) = (g, dense[g]);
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
        return FromLots([.. lots.Select(lot => lot.Key)], [.. lots.Select(lot => lot.Value)]);
    }

    public int[] ToCounts(int goodCount)
    {
        var dense = new int[goodCount];
        AddTo(dense, 1);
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
        for (int k = 0, at = 0; k < goods.Length; k++)
        {
            while (at < other.goods.Length && other.goods[at] < goods[k])
                at++;
            if (at == other.goods.Length || other.goods[at] != goods[k] || other.counts[at] < counts[k])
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

    public override string ToString() => $"{{{string.Join(' ', Lots.Select(lot => $"{lot.Good}:{lot.Count}"))}}}";
}

/// <summary>What a bidder says a bundle is worth.</summary>
internal readonly record struct Report(Bundle Bundle, double Value);

/// <summary>What one bidder gets and pays.</summary>
internal sealed record Award(Bundle Bundle, double Value, double Payment = 0)
{
    public static Award Nothing { get; } = new(Bundle.Empty, 0);
}

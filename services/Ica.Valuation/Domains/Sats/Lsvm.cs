using System.Numerics;

namespace Ica.Valuation.Sats;

/// <summary>The local synergy value model (Scheffel, Ziegler and Bichler 2012): items on a grid are worth more in connected groups.</summary>
internal static class Lsvm
{
    private const int Rows = 3;
    private const int Columns = 6;
    private const int LeftEdge = 0b000001_000001_000001;
    private const int RightEdge = LeftEdge << (Columns - 1);

    // The order of a Java hash table, in which SATS 0.6.4 dealt a regional bidder's values.
    private static readonly int[] LegacyOrder = [11, 12, 9, 10, 7, 8, 5, 6, 3, 4, 1, 2, 17, 0, 15, 16, 13, 14];

    private static readonly Catalogue Goods = new(
        Enumerable.Range(0, Rows * Columns).Select(j => new Good(j.ToString()) { Neighbours = [.. Around(j).Order()] })
    );

    public static World Draw(Streams streams, V1.Variant variant, BidderMix mix)
    {
        streams.World.Open();
        var types = mix.Types(("national", 1, 6), ("regional", 5, 24));
        return new TabulatedWorld(
            Goods,
            [.. types.Select(type => DrawBidder(streams.Bidders.Open(), streams.Bidders.Open(), type, variant))]
        );
    }

    private static Bidder DrawBidder(JavaRandom place, JavaRandom stream, string type, V1.Variant variant)
    {
        var national = type == "national";
        var home = place.NextInt(Rows) * Columns + place.NextInt(Columns);
        int[] near = [.. Around(home).Prepend(home).Concat(Around(home).SelectMany(Around)).Distinct()];
        int[] order =
            national ? [.. Enumerable.Range(0, Goods.Count)]
            : variant == V1.Variant.Legacy ? [.. LegacyOrder.Intersect(near)]
            : near;
        var values = new double[Goods.Count];
        foreach (var j in order)
            values[j] = stream.Uniform(3, national ? 9 : 20);

        var (a, b) = national ? (320, 10) : (160, 4);
        double[] synergy =
        [
            .. Enumerable.Range(0, Goods.Count + 1).Select(size => 1 + a / (100 * (1 + Math.Exp(b - size)))),
        ];
        return new(type, order, values, synergy, variant == V1.Variant.Current ? order.Sum(j => 1 << j) : ~0);
    }

    /// <summary>Up, right, down, left: the order in which SATS searches.</summary>
    private static IEnumerable<int> Around(int item)
    {
        if (item >= Columns)
            yield return item - Columns;
        if (item % Columns < Columns - 1)
            yield return item + 1;
        if (item < (Rows - 1) * Columns)
            yield return item + Columns;
        if (item % Columns > 0)
            yield return item - 1;
    }

    /// <param name="Synergy">The factor for a connected group, by its size.</param>
    /// <param name="Counted">The mask of the items that can join a group.</param>
    internal sealed record Bidder(string Type, int[] DrawOrder, double[] BaseValues, double[] Synergy, int Counted)
        : TrueBidder(Type)
    {
        public override double Value(ReadOnlySpan<int> counts)
        {
            var (left, value) = (0, 0.0);
            for (var j = 0; j < counts.Length; j++)
                left |= counts[j] << j;
            for (left &= Counted; left != 0; )
            {
                var (group, sum) = (0, 0.0);
                for (var grown = left & -left; grown != group; )
                {
                    group = grown;
                    grown =
                        left
                        & (
                            group
                            | group << Columns
                            | group >> Columns
                            | (group & ~RightEdge) << 1
                            | (group & ~LeftEdge) >> 1
                        );
                }

                for (var bits = group; bits != 0; bits &= bits - 1)
                    sum += BaseValues[BitOperations.TrailingZeroCount(bits)];
                value += Synergy[int.PopCount(group)] * sum;
                left &= ~group;
            }

            return value;
        }
    }
}

using System.Runtime.CompilerServices;

namespace Ica.Valuation.Domains.Sats;

/// <summary>
/// The local synergy value model (Scheffel, Ziegler and Bichler 2012): items on a grid are worth more in connected
/// groups.
/// </summary>
internal static class Lsvm
{
    private const int Rows = 3;
    private const int Columns = 6;
    private const int Items = Rows * Columns;

    // Masks of items, which are numbered row by row.
    private const int LeftEdge = 0b000001_000001_000001;
    private const int RightEdge = LeftEdge << (Columns - 1);
    private const int WholeGrid = ~0;

    private static readonly BidderType National = new("national", Standard: 1, Most: 6);
    private static readonly BidderType Regional = new("regional", Standard: 5, Most: 24);
    private static readonly Tastes NationalTastes = new(BaseValue: new(3, 9), MostSynergyPercent: 320, HalfwaySize: 10);
    private static readonly Tastes RegionalTastes = new(BaseValue: new(3, 20), MostSynergyPercent: 160, HalfwaySize: 4);

    /// <summary>The order of a Java hash table, in which SATS 0.6.4 dealt a regional bidder's values.</summary>
    private static readonly int[] LegacyOrder = [11, 12, 9, 10, 7, 8, 5, 6, 3, 4, 1, 2, 17, 0, 15, 16, 13, 14];

    private static readonly Catalogue Goods = new(Enumerable.Range(0, Items).Select(Item));

    public static World Draw(Streams streams, V1.Variant variant, BidderMix mix)
    {
        streams.World.SkipStream();

        var bidders = mix.Types(National, Regional).Select(type => DrawBidder(streams.Bidders, type, variant));
        return new TabulatedWorld(Goods, [.. bidders]);
    }

    private static Good Item(int item) => new(item.ToString()) { Neighbours = [.. Around(item).Order()] };

    private static Bidder DrawBidder(JavaRandom master, BidderType type, V1.Variant variant)
    {
        var home = DrawHome(master.Open());
        var isNational = type == National;
        var tastes = isNational ? NationalTastes : RegionalTastes;
        int[] drawOrder = isNational ? [.. Enumerable.Range(0, Items)] : ItemsNear(home, variant);

        var valueStream = master.Open();
        var baseValues = new double[Items];
        foreach (var item in drawOrder)
            baseValues[item] = tastes.BaseValue.Draw(valueStream);

        double[] synergy = [.. Enumerable.Range(0, Items + 1).Select(tastes.Synergy)];
        var synergyMask = variant == V1.Variant.Current ? drawOrder.Sum(item => 1 << item) : WholeGrid;
        return new(type.Name, drawOrder, baseValues, synergy, synergyMask);
    }

    private static int DrawHome(JavaRandom stream)
    {
        var row = stream.NextInt(Rows);
        var column = stream.NextInt(Columns);
        return row * Columns + column;
    }

    /// <summary>The items within two steps, in the order in which SATS draws their values.</summary>
    private static int[] ItemsNear(int home, V1.Variant variant)
    {
        int[] reached = [home, .. Around(home), .. Around(home).SelectMany(Around)];
        var items = variant == V1.Variant.Legacy ? LegacyOrder.Intersect(reached) : reached.Distinct();
        return [.. items];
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

    /// <summary>Of a mask of items, those that are connected to the lowest.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int FirstGroup(int items)
    {
        var group = 0;
        var grown = items & -items;
        while (grown != group)
        {
            group = grown;
            var aboveAndBelow = group << Columns | group >> Columns;
            var beside = (group & ~RightEdge) << 1 | (group & ~LeftEdge) >> 1;
            grown = items & (group | aboveAndBelow | beside);
        }

        return group;
    }

    /// <param name="Synergy">The factor for a connected group, by its size.</param>
    /// <param name="SynergyMask">The items that can join a group.</param>
    internal sealed record Bidder(string Type, int[] DrawOrder, double[] BaseValues, double[] Synergy, int SynergyMask)
        : TrueBidder(Type)
    {
        public override double Value(ReadOnlySpan<int> counts)
        {
            var value = 0.0;
            var ungrouped = MaskOf(counts) & SynergyMask;
            while (ungrouped != 0)
            {
                var group = FirstGroup(ungrouped);
                value += Synergy[int.PopCount(group)] * SumOver(group, BaseValues);
                ungrouped &= ~group;
            }

            return value;
        }
    }

    /// <param name="MostSynergyPercent">The paper's a: what a very large group adds.</param>
    /// <param name="HalfwaySize">The paper's b: the size of a group that adds half of that.</param>
    private sealed record Tastes(UniformRange BaseValue, int MostSynergyPercent, int HalfwaySize)
    {
        private const int Percent = 100;

        public double Synergy(int groupSize) =>
            1 + MostSynergyPercent / (Percent * (1 + Math.Exp(HalfwaySize - groupSize)));
    }
}

namespace Ica.Core;

/// <summary>The goods, with what the auctioneer publishes about them.</summary>
internal sealed class Catalogue
{
    private readonly Dictionary<string, int> positions = new(StringComparer.OrdinalIgnoreCase);

    public Catalogue(IEnumerable<Good> goods)
    {
        Goods = [.. goods];
        Units = [.. Goods.Select(good => good.Units)];
        ReservePrices = [.. Goods.Select(good => good.ReservePrice)];
        Ceilings = Ceilings.Of(Goods);

        foreach (var (position, good) in Goods.Index())
        {
            if (!positions.TryAdd(good.Name, position))
                throw new InputException($"goods[{position}].name", $"{Require.Quote(good.Name)} is used twice");
        }
    }

    public IReadOnlyList<Good> Goods { get; }

    public int[] Units { get; }

    public double[] ReservePrices { get; }

    /// <summary>Null unless every good has a ceiling price, as in a purchase.</summary>
    public Ceilings? Ceilings { get; }

    public int Count => Goods.Count;

    /// <summary>A catalogue of goods that are named by their positions.</summary>
    public static Catalogue Of(IEnumerable<int> units) =>
        new(units.Select((count, position) => new Good(position.ToString(), count)));

    public int? Find(string name) => positions.TryGetValue(name, out var position) ? position : null;

    public int PositionOf(string name) =>
        Find(name) ?? throw new InputException("", $"there is no good named {Require.Quote(name)}");

    /// <summary>The units that none of the bundles holds. They must fit the supply.</summary>
    public Bundle LeftBy(IEnumerable<Bundle> bundles) => Bundle.FromCounts(UnitsLeftBy(bundles));

    /// <summary>Whether the bundles together fit the supply.</summary>
    public bool Supplies(IEnumerable<Bundle> bundles) => UnitsLeftBy(bundles).All(count => count >= 0);

    private int[] UnitsLeftBy(IEnumerable<Bundle> bundles)
    {
        int[] unitsLeft = [.. Units];
        foreach (var bundle in bundles)
            bundle.AddTo(unitsLeft, times: -1);
        return unitsLeft;
    }
}

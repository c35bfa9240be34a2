using System.Collections.ObjectModel;

namespace Ica.Core;

/// <summary>Something for sale, in identical units.</summary>
internal sealed record Good(string Name, int Units = 1)
{
    public double ReservePrice { get; init; }

    public IReadOnlyDictionary<string, string> Labels { get; init; } = ReadOnlyDictionary<string, string>.Empty;

    public IReadOnlyDictionary<string, double> Numbers { get; init; } = ReadOnlyDictionary<string, double>.Empty;

    /// <summary>Positions of the adjacent goods. The relation is symmetric.</summary>
    public IReadOnlyList<int> Neighbours { get; init; } = [];
}

/// <summary>The goods, with what the auctioneer publishes about them.</summary>
internal sealed class Catalogue
{
    private readonly Dictionary<string, int> positions = new(StringComparer.OrdinalIgnoreCase);

    public Catalogue(IEnumerable<Good> goods)
    {
        Goods = [.. goods];
        Units = [.. Goods.Select(good => good.Units)];
        ReservePrices = [.. Goods.Select(good => good.ReservePrice)];
        for (var g = 0; g < Count; g++)
        {
            if (!positions.TryAdd(Goods[g].Name, g))
                throw new InputException($"goods[{g}].name", $"{Require.Quote(Goods[g].Name)} is used twice");
        }
    }

    public IReadOnlyList<Good> Goods { get; }

    public int[] Units { get; }

    public double[] ReservePrices { get; }

    public int Count => Goods.Count;

    /// <summary>A catalogue of goods that are named by their positions.</summary>
    public static Catalogue Of(IEnumerable<int> units) =>
        new(units.Select((count, g) => new Good(g.ToString(), count)));

    public int? Find(string name) => positions.TryGetValue(name, out var g) ? g : null;

    public int PositionOf(string name) =>
        Find(name) ?? throw new InputException("", $"there is no good named {Require.Quote(name)}");

    /// <summary>Whether the bundles together fit the supply.</summary>
    public bool Supplies(IEnumerable<Bundle> bundles)
    {
        var left = (int[])Units.Clone();
        foreach (var bundle in bundles)
            bundle.AddTo(left, -1);
        return left.All(count => count >= 0);
    }
}

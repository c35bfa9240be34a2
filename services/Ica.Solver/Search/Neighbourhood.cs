namespace Ica.Solver.Search;

/// <summary>The units of a catalogue, and the sets of them that are worth moving together.</summary>
internal sealed class Neighbourhood
{
    public Neighbourhood(Catalogue catalogue)
    {
        var goods = Enumerable.Range(0, catalogue.Count).ToArray();
        (GoodOfUnit, Keys) = ([.. goods.SelectMany(g => Enumerable.Repeat(g, catalogue.Units[g]))], new(goods.Length));
        UnitsOf = [.. GoodOfUnit.Index().GroupBy(unit => unit.Item, unit => unit.Index, (_, units) => units.ToArray())];
        IEnumerable<IEnumerable<int>> sets =
        [
            .. goods.Select(g => new[] { g }),
            .. goods
                .Where(g => catalogue.Goods[g].Neighbours.Count > 0)
                .Select(g => catalogue.Goods[g].Neighbours.Append(g)),
            .. goods
                .SelectMany(g => catalogue.Goods[g].Labels.Select(label => (label, g)))
                .GroupBy(entry => entry.label, entry => entry.g),
        ];
        Groups =
        [
            .. sets.Where(set => set.Sum(g => catalogue.Units[g]) is > 1 and <= 256)
                .Select(set => set.SelectMany(g => UnitsOf[g]).ToArray()),
        ];
    }

    public int[] GoodOfUnit { get; }

    public int[][] UnitsOf { get; }

    public BundleKeys Keys { get; }

    /// <summary>The units of one good, of a good and its neighbours, or of all goods with one label.</summary>
    public int[][] Groups { get; }
}

namespace Ica.Solver.Search;

/// <summary>The units of a catalogue, numbered good by good, and the sets of them worth moving together.</summary>
internal sealed class Neighbourhood
{
    private const int MostUnitsInGroup = 256;

    public Neighbourhood(Catalogue catalogue)
    {
        int[] goods = [.. Enumerable.Range(0, catalogue.Count)];
        GoodOfUnit = [.. goods.SelectMany(good => Enumerable.Repeat(good, catalogue.Units[good]))];
        AllUnits = [.. Enumerable.Range(0, GoodOfUnit.Length)];
        UnitsOf = [.. AllUnits.GroupBy(unit => GoodOfUnit[unit]).Select(units => units.ToArray())];
        Keys = new BundleKeys(goods.Length);

        var movable = RelatedGoods(catalogue, goods).Where(IsWorthMovingTogether);
        Groups = [.. movable.Select(UnitsOfAll)];
    }

    public int[] AllUnits { get; }

    public int[] GoodOfUnit { get; }

    public int[][] UnitsOf { get; }

    public BundleKeys Keys { get; }

    /// <summary>The units of one good, of a good and its neighbours, or of all goods with one label.</summary>
    public int[][] Groups { get; }

    private static IEnumerable<IEnumerable<int>> RelatedGoods(Catalogue catalogue, int[] goods)
    {
        foreach (var good in goods)
            yield return [good];

        foreach (var good in goods)
        {
            var neighbours = catalogue.Goods[good].Neighbours;
            if (neighbours.Count > 0)
                yield return neighbours.Append(good);
        }

        var labelled = goods.SelectMany(good => catalogue.Goods[good].Labels.Select(label => (label, good)));
        foreach (var sameLabel in labelled.GroupBy(entry => entry.label, entry => entry.good))
            yield return sameLabel;
    }

    private bool IsWorthMovingTogether(IEnumerable<int> goods) =>
        goods.Sum(good => UnitsOf[good].Length) is > 1 and <= MostUnitsInGroup;

    private int[] UnitsOfAll(IEnumerable<int> goods) => [.. goods.SelectMany(good => UnitsOf[good])];
}

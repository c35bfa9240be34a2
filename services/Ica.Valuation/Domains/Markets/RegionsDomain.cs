namespace Ica.Valuation.Domains.Markets;

/// <summary>Plots on a grid. A bidder wants one of several small connected sets, which all hold its home.</summary>
internal static class RegionsDomain
{
    public const int StandardSize = 80;

    private const int StandardBidders = 16;
    private const double WidthOverHeight = 1.25;
    private const int SetsPerBidder = 8;
    private const int SmallestSet = 3;
    private const int LargestSet = 8;
    private const double SynergyPerPlot = 0.05;

    private static readonly UniformRange CommonValue = new(10, 30);
    private static readonly UniformRange BidderStrength = new(0.7, 1.3);
    private static readonly UniformRange TasteForSet = new(0.85, 1.15);

    public static World Draw(long seed, int size, BidderMix mix)
    {
        var grid = new Grid(size, Width: (int)Math.Ceiling(Math.Sqrt(WidthOverHeight * size)));
        var plots = Enumerable.Range(0, size).Select(p => new Good($"p{p}") { Neighbours = [.. grid.Neighbours(p)] });

        var common = Rng.For(seed, "common");
        double[] values = [.. Enumerable.Range(0, size).Select(_ => CommonValue.Draw(common))];
        var bidders = Market.DrawBidders(seed, mix, StandardBidders, Limits.Bidders, rng => Draw(grid, values, rng));
        return new ListWorld(new Catalogue(plots), bidders);
    }

    private static ListBidder Draw(Grid grid, double[] commonValues, Rng rng)
    {
        var home = rng.Below(grid.Cells);
        var strength = BidderStrength.Draw(rng);
        return Market.Bidder(Enumerable.Range(0, SetsPerBidder).Select(_ => BidOn(GrowFrom(home, grid, rng))));

        Report BidOn(List<int> set)
        {
            var synergy = 1 + SynergyPerPlot * (set.Count - 1);
            return new(Bundle.Of(set), set.Sum(p => commonValues[p]) * synergy * strength * TasteForSet.Draw(rng));
        }
    }

    private static List<int> GrowFrom(int home, Grid grid, Rng rng)
    {
        var size = Math.Min(grid.Cells, rng.Between(SmallestSet, LargestSet));
        List<int> set = [home];
        while (set.Count < size)
        {
            int[] border = [.. set.SelectMany(grid.Neighbours).Except(set)];
            set.Add(border[rng.Below(border.Length)]);
        }

        return set;
    }
}

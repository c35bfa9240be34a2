namespace Ica.Tests.Support;

/// <summary>
/// A bidder grows a bundle along the links between goods, and also bids on a few substitutes of the same size.
/// </summary>
internal sealed class RelatedGoodsBids(double[][] links, double jumpProbability, Rng rng) : IBidSource
{
    private const double MissingBorderProbability = 0.1;
    private const double DiagonalProbability = 0.2;
    private const double RegionJumpProbability = 0.05;
    private const double FurtherGoodProbability = 0.9;
    private const double HighestCommonValue = 100;
    private const double Deviation = 0.5;
    private const double Additivity = 0.2;
    private const double BudgetFactor = 1.5;
    private const double ResaleFactor = 0.5;
    private const int MostSubstitutes = 5;

    private readonly double[] commonValues = Draws.Many(links.Length, () => rng.Uniform(1, HighestCommonValue));

    public int[] Supply => Draws.OneUnitEach(Goods);

    private int Goods => links.Length;

    /// <summary>Plots on a square grid, with some borders missing and some corners joined.</summary>
    public static RelatedGoodsBids Regions(int goods, Rng rng)
    {
        var width = (int)Math.Sqrt(goods);
        var links = SymmetricLinks(goods, (a, b) => rng.Happens(BorderProbability(a, b, width)) ? 1 : 0);
        return new(links, RegionJumpProbability, rng);
    }

    /// <summary>Every pair of goods is linked, with a random strength.</summary>
    public static RelatedGoodsBids Arbitrary(int goods, Rng rng) =>
        new(SymmetricLinks(goods, (_, _) => rng.Uniform()), jumpProbability: 0, rng);

    public IEnumerable<Report> NextBidder()
    {
        // A taste runs from 0 to 1. It moves a good's value, and the chance that the bidder asks for it.
        var tastes = Draws.Many(Goods, rng.Uniform);
        var size = rng.Geometric(FurtherGoodProbability, Goods);
        var first = Bid(Grow(rng.Weighted(tastes), size, tastes), tastes);
        if (first.Value <= 0)
            return [];

        var budget = BudgetFactor * first.Value;
        var leastResale = ResaleFactor * first.Bundle.Cost(commonValues);
        var substitutes = first.Bundle.Lots.Select(lot => Bid(Grow(lot.Good, size, tastes), tastes));
        var acceptable = substitutes.Where(bid => bid.Value <= budget && bid.Bundle.Cost(commonValues) >= leastResale);
        return [first, .. acceptable.OrderByDescending(bid => bid.Value).Take(MostSubstitutes)];
    }

    private static double BorderProbability(int plot, int other, int width)
    {
        var rowsApart = Math.Abs(plot / width - other / width);
        var columnsApart = Math.Abs(plot % width - other % width);
        if (rowsApart + columnsApart == 1)
            return 1 - MissingBorderProbability;
        return rowsApart == 1 && columnsApart == 1 ? DiagonalProbability : 0;
    }

    private static double[][] SymmetricLinks(int goods, Func<int, int, double> strength)
    {
        var links = Draws.Many(goods, () => new double[goods]);
        for (var good = 0; good < goods; good++)
        {
            for (var other = 0; other < good; other++)
                links[good][other] = links[other][good] = strength(good, other);
        }

        return links;
    }

    private Bundle Grow(int start, int size, double[] tastes)
    {
        List<int> held = [start];
        while (held.Count < size)
            held.Add(NextGood(held, tastes));
        return Bundle.Of(held);
    }

    private int NextGood(List<int> held, double[] tastes)
    {
        int[] free = [.. Enumerable.Range(0, Goods).Except(held)];
        double[] pulls = [.. free.Select(good => tastes[good] * held.Sum(other => links[good][other]))];
        var jumps = rng.Happens(jumpProbability) || pulls.Sum() == 0;
        return free[jumps ? rng.Below(free.Length) : rng.Weighted(pulls)];
    }

    private Report Bid(Bundle bundle, double[] tastes)
    {
        var privateValue = Deviation * HighestCommonValue * (2 * bundle.Cost(tastes) - bundle.Size);
        var synergy = Math.Pow(bundle.Size, 1 + Additivity);
        return new(bundle, bundle.Cost(commonValues) + privateValue + synergy);
    }
}

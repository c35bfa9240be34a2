namespace Ica.Orchestrator.Mechanisms.Offers.Blocks;

/// <summary>
/// What any bidder's values for a block's holdings may be, before its answers: a Gaussian process in which the empty
/// holding is worth 0. A holding's size is its market price.
/// </summary>
internal sealed class BlockPrior
{
    /// <summary>A holding is expected to be worth this share of its size.</summary>
    private const double MeanShare = 0.7;

    // The standard deviations of the process's parts. The first three are shares of a price: how keen the bidder is on
    // the block, how keen on each good, and what each further unit adds.
    private const double BlockSpread = 0.4;
    private const double GoodSpread = 0.1;
    private const double UnitSpreadAlone = 0.25;
    private const double UnitSpreadInCompany = 0.15;

    // A smooth curve in the size, for rising and falling returns. Both are shares of the whole block's size.
    private const double CurveSpread = 0.2;
    private const double CurveLength = 0.4;

    /// <summary>What is special to one holding, as a share of the block's size per root of its units.</summary>
    private const double HoldingSpread = 0.03;

    private readonly double[] sizes;

    public BlockPrior(Block block)
    {
        Block = block;
        sizes = [.. block.Counts.Select(counts => counts.Zip(block.Prices, (count, price) => count * price).Sum())];
        Mean = [.. sizes.Select(size => MeanShare * size)];

        Covariance = new double[block.Size * block.Size];
        for (var first = 1; first < block.Size; first++)
        {
            for (var second = 1; second <= first; second++)
            {
                var covariance = SizeCovariance(first, second) + GoodsCovariance(first, second);
                Covariance[first * block.Size + second] = covariance;
                Covariance[second * block.Size + first] = covariance;
            }

            Covariance[first * block.Size + first] += Square(HoldingSpread * sizes[^1]) / block.Counts[^1].Sum();
        }
    }

    public Block Block { get; }

    public double[] Mean { get; }

    /// <summary>Row after row.</summary>
    public double[] Covariance { get; }

    private static double Square(double number) => number * number;

    private double SizeCovariance(int first, int second)
    {
        var linear = Square(BlockSpread) * sizes[first] * sizes[second];

        // A squared-exponential kernel, given that the curve is 0 at size 0.
        var curve = Closeness(sizes[first] - sizes[second]) - Closeness(sizes[first]) * Closeness(sizes[second]);
        return linear + Square(CurveSpread * sizes[^1]) * curve;
    }

    private double Closeness(double distance) => Math.Exp(-Square(distance / (CurveLength * sizes[^1])) / 2);

    private double GoodsCovariance(int first, int second)
    {
        var unitSpread = Block.Goods.Length == 1 ? UnitSpreadAlone : UnitSpreadInCompany;
        var covariance = 0.0;
        for (var k = 0; k < Block.Goods.Length; k++)
        {
            double firstCount = Block.Counts[first][k];
            double secondCount = Block.Counts[second][k];
            var sharedUnits = Square(unitSpread) * Math.Min(firstCount, secondCount);
            covariance += Square(Block.Prices[k]) * (sharedUnits + Square(GoodSpread) * firstCount * secondCount);
        }

        return covariance;
    }
}

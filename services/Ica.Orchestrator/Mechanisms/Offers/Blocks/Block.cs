using Ica.Core.Tables;

namespace Ica.Orchestrator.Mechanisms.Offers.Blocks;

/// <summary>
/// A few goods that bidders value together, such as the bands of one region. A holding is a count of each, and is known
/// by its index. A good with very many units is counted in lots of several.
/// </summary>
internal sealed class Block
{
    public const int MostHoldings = 48;

    private readonly int[] lotSizes;

    /// <param name="prices">Prices above 0, which give the scale of a holding's value.</param>
    public Block(int[] goods, int[] supply, double[] prices)
    {
        Goods = goods;
        lotSizes = [.. goods.Select(good => supply[good] / MostHoldings + 1)];
        Space = new BundleSpace([.. goods.Select((good, k) => supply[good] / lotSizes[k])]);
        Prices = [.. goods.Select(good => prices[good])];
        Counts = [.. Enumerable.Range(0, Space.Size).Select(CountsOf)];
    }

    public int[] Goods { get; }

    public BundleSpace Space { get; }

    public int Size => Space.Size;

    /// <summary>The market price of each of the block's goods.</summary>
    public double[] Prices { get; }

    /// <summary>For each holding, the units of each of the block's goods.</summary>
    public int[][] Counts { get; }

    public static bool IsSmallEnough(IEnumerable<int> goods, int[] supply) =>
        BundleSpace.CountBundles(goods.Select(good => supply[good])) <= MostHoldings;

    /// <summary>The holding that is nearest to a bundle's part in the block.</summary>
    public int HoldingOf(Bundle bundle)
    {
        var holding = 0;
        for (var k = 0; k < Goods.Length; k++)
        {
            var lots = Math.Min(Space.Units[k], (bundle[Goods[k]] + lotSizes[k] / 2) / lotSizes[k]);
            holding += lots * Space.Strides[k];
        }

        return holding;
    }

    /// <summary>What each holding costs at the prices of the whole catalogue.</summary>
    public double[] Costs(double[] catalogue) =>
        Space.Costs([.. Goods.Select((good, k) => lotSizes[k] * catalogue[good])]);

    public bool FitsIn(int holding, int[] available)
    {
        for (var k = 0; k < Goods.Length; k++)
        {
            if (Counts[holding][k] > available[Goods[k]])
                return false;
        }

        return true;
    }

    /// <summary>The squared distance between two holdings, with each unit weighted by its price.</summary>
    public double SquaredDistance(int first, int second)
    {
        var sum = 0.0;
        for (var k = 0; k < Goods.Length; k++)
        {
            var difference = Prices[k] * (Counts[first][k] - Counts[second][k]);
            sum += difference * difference;
        }

        return sum;
    }

    private int[] CountsOf(int holding) => [.. Space.CountsAt(holding).Select((lots, k) => lots * lotSizes[k])];
}

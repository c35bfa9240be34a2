namespace Ica.Core.Models;

/// <summary>A weighted sum of Gaussian or exponential kernels.</summary>
internal sealed record KernelExpansion(Bundle[] Centres, double[] Coefficients, double Gamma, bool Exponential)
    : ValueModel
{
    private const int PastLastGood = int.MaxValue;

    /// <summary>The sum over goods g of (x[g] - y[g])^2, by merging the two ascending lists of goods.</summary>
    public static int SquaredDistance(Bundle x, Bundle y)
    {
        var sum = 0L;
        var xLot = 0;
        var yLot = 0;
        while (xLot < x.Goods.Length || yLot < y.Goods.Length)
        {
            var xGood = xLot < x.Goods.Length ? x.Goods[xLot] : PastLastGood;
            var yGood = yLot < y.Goods.Length ? y.Goods[yLot] : PastLastGood;
            var xCount = xGood <= yGood ? x.Counts[xLot++] : 0;
            var yCount = yGood <= xGood ? y.Counts[yLot++] : 0;
            long difference = xCount - yCount;
            sum += difference * difference;
        }

        return (int)sum; // At most Limits.Units * Limits.UnitsPerGood.
    }

    /// <summary>exp(-gamma d) if exponential, and otherwise exp(-gamma d^2), for the distance d.</summary>
    public double Kernel(int squaredDistance) =>
        Math.Exp(-Gamma * (Exponential ? Math.Sqrt(squaredDistance) : squaredDistance));

    public override double Value(Bundle bundle)
    {
        var value = 0.0;
        for (var k = 0; k < Centres.Length; k++)
            value += Coefficients[k] * Kernel(SquaredDistance(Centres[k], bundle));
        return value;
    }
}

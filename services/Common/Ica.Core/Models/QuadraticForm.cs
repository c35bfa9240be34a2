namespace Ica.Core.Models;

/// <summary>A polynomial of degree two in a bundle's counts x.</summary>
/// <param name="Pairs">The upper triangle with its diagonal, row after row, or empty.</param>
internal sealed record QuadraticForm(double[] Linear, double[] Pairs) : ValueModel
{
    /// <summary>Where the coefficient of x[j] x[l] is in <see cref="Pairs"/>.</summary>
    public static int PairIndex(int j, int l, int goods)
    {
        if (j > l)
            return PairIndex(l, j, goods);

        var entriesBelowDiagonal = j * (j + 1) / 2;
        return j * goods - entriesBelowDiagonal + l;
    }

    /// <summary>The coefficient of x[j] x[l].</summary>
    public double Pair(int j, int l) => Pairs.Length == 0 ? 0 : Pairs[PairIndex(j, l, Linear.Length)];

    // v(x) = sum over j of linear[j] x[j] + sum over j <= l of pair(j, l) x[j] x[l]
    public override double Value(Bundle bundle)
    {
        var value = bundle.Cost(Linear);
        if (Pairs.Length == 0)
            return value;

        for (var a = 0; a < bundle.Goods.Length; a++)
        {
            for (var b = a; b < bundle.Goods.Length; b++)
                value += Pair(bundle.Goods[a], bundle.Goods[b]) * bundle.Counts[a] * bundle.Counts[b];
        }

        return value;
    }
}

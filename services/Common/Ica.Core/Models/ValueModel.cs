namespace Ica.Core.Models;

/// <summary>A function from bundles to money, as plain data.</summary>
internal abstract record ValueModel
{
    public abstract double Value(Bundle bundle);
}

/// <summary>Bids of which at most one wins. A bundle without a bid is worth nothing.</summary>
internal sealed record XorBids(IReadOnlyList<Report> Bids) : ValueModel
{
    public override double Value(Bundle bundle) =>
        Bids.Where(bid => bid.Bundle.Equals(bundle)).Select(bid => bid.Value).DefaultIfEmpty(0).Max();
}

/// <summary>A bundle is worth the best package within it, less <paramref name="DisposalCost"/> for each further unit.</summary>
internal sealed record PackageModel(Report[] Packages, double DisposalCost) : ValueModel
{
    public override double Value(Bundle bundle) =>
        Packages
            .Where(package => package.Bundle.FitsIn(bundle))
            .Select(package => package.Value + DisposalCost * package.Bundle.Size)
            .Append(0)
            .Max()
        - DisposalCost * bundle.Size;
}

/// <summary>A polynomial of degree two. <paramref name="Pairs"/> is the upper triangle with its diagonal, or empty.</summary>
internal sealed record QuadraticForm(double[] Linear, double[] Pairs) : ValueModel
{
    public static int PairIndex(int j, int l, int goods) =>
        j <= l ? j * goods - j * (j + 1) / 2 + l : PairIndex(l, j, goods);

    /// <summary>The coefficient of x[j] x[l].</summary>
    public double Pair(int j, int l) => Pairs.Length == 0 ? 0 : Pairs[PairIndex(j, l, Linear.Length)];

    public override double Value(Bundle bundle)
    {
        var value = bundle.Cost(Linear);
        for (var a = 0; a < bundle.Goods.Length && Pairs.Length > 0; a++)
        {
            for (var b = a; b < bundle.Goods.Length; b++)
                value += Pair(bundle.Goods[a], bundle.Goods[b]) * bundle.Counts[a] * bundle.Counts[b];
        }

        return value;
    }
}

/// <summary>A weighted sum of Gaussian or exponential kernels.</summary>
internal sealed record KernelExpansion(Bundle[] Centres, double[] Coefficients, double Gamma, bool Exponential)
    : ValueModel
{
    public static int SquaredDistance(Bundle x, Bundle y)
    {
        var sum = 0L;
        for (int a = 0, b = 0; a < x.Goods.Length || b < y.Goods.Length; )
        {
            var (g, h) = (
                a < x.Goods.Length ? x.Goods[a] : int.MaxValue,
                b < y.Goods.Length ? y.Goods[b] : int.MaxValue
            );
            long difference = (g <= h ? x.Counts[a++] : 0) - (h <= g ? y.Counts[b++] : 0);
            sum += difference * difference;
        }

        return (int)sum; // At most Limits.Units * Limits.UnitsPerGood.
    }

    public double Kernel(int squaredDistance) =>
        Math.Exp(-Gamma * (Exponential ? Math.Sqrt(squaredDistance) : squaredDistance));

    public override double Value(Bundle bundle) =>
        Centres.Select((centre, k) => Coefficients[k] * Kernel(SquaredDistance(centre, bundle))).Sum();
}

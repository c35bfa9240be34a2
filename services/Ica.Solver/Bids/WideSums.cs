using System.Numerics;

namespace Ica.Solver.Bids;

/// <summary>The sums that LINQ has only for narrow numbers.</summary>
internal static class WideSums
{
    public static BigInteger Sum<T>(this IEnumerable<T> items, Func<T, BigInteger> term) =>
        items.Aggregate(BigInteger.Zero, (sum, item) => sum + term(item));
}

using System.Numerics;

namespace Ica.Solver.Payments;

/// <summary>
/// The inverse of the matrix of dot products among some independent integer vectors, as its adjugate over its
/// determinant. Both are integers, so no division here has a remainder.
/// </summary>
internal sealed class GramInverse
{
    private readonly List<List<BigInteger>> adjugate = [];

    public BigInteger Determinant { get; private set; } = 1;

    /// <summary>The adjugate times a vector.</summary>
    public BigInteger[] Times(BigInteger[] vector) => [.. adjugate.Select(row => Dot(row, vector))];

    /// <summary>Takes in one more vector, as the last.</summary>
    /// <param name="rates">The adjugate times the vector's dot products with the others.</param>
    /// <param name="newDeterminant">The determinant with the vector.</param>
    public void Add(BigInteger[] rates, BigInteger newDeterminant)
    {
        Update(newDeterminant, rates, times: 1);
        foreach (var (row, rate) in adjugate.Zip(rates))
            row.Add(-rate);
        adjugate.Add([.. rates.Select(rate => -rate), Determinant]);
        Determinant = newDeterminant;
    }

    public void Remove(int index)
    {
        var removed = adjugate[index];
        var newDeterminant = removed[index];
        foreach (var row in adjugate)
            row.RemoveAt(index);
        adjugate.RemoveAt(index);

        Update(newDeterminant, [.. removed], times: -1);
        Determinant = newDeterminant;
    }

    /// <summary>Adds times * v v' to the matrix, as when the vectors gain or lose a coordinate.</summary>
    public void AddSquare(BigInteger[] v, BigInteger times)
    {
        var rates = Times(v);
        var newDeterminant = Determinant + times * Dot([.. v], rates);
        Update(newDeterminant, rates, -times);
        Determinant = newDeterminant;
    }

    private static BigInteger Dot(List<BigInteger> row, BigInteger[] vector)
    {
        var sum = BigInteger.Zero;
        for (var j = 0; j < vector.Length; j++)
        {
            if (!row[j].IsZero)
                sum += row[j] * vector[j];
        }

        return sum;
    }

    /// <summary>adjugate = (newDeterminant * adjugate + times * v v') / determinant.</summary>
    private void Update(BigInteger newDeterminant, BigInteger[] v, BigInteger times)
    {
        foreach (var (i, row) in adjugate.Index())
        {
            var factor = times * v[i];
            for (var j = 0; j < v.Length; j++)
            {
                var staysZero = row[j].IsZero && (factor.IsZero || v[j].IsZero);
                if (!staysZero)
                    row[j] = (newDeterminant * row[j] + factor * v[j]) / Determinant;
            }
        }
    }
}

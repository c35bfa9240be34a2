using System.Numerics;
using Ica.Solver.Bids;

namespace Ica.Solver.Payments;

/// <summary>
/// The constraints that the point of <see cref="ExactLeastExtras"/> meets with equality. One on a single winner is a
/// bound, which fixes that winner's extra. Only the other ones, the sums, are in the Gram matrix, where the dot product
/// of normals a and b is the sum of a b w over the free winners. That keeps the matrix and its determinant small.
/// </summary>
/// <remarks>
/// All results are numerators over the determinant. Positions count the sums, and then one bound per winner. A bound's
/// multiplier and rate are both multiplied by the winner's weight, and are 0 while the winner is free.
/// </remarks>
/// <param name="pull">M.</param>
internal sealed class ActiveSet(SumConstraint[] floors, BigInteger[] weights, BigInteger pull)
{
    private readonly List<SumConstraint> sums = [];
    private readonly SumConstraint?[] bounds = [.. floors];
    private readonly GramInverse inverse = new();

    private IEnumerable<int> Winners => Enumerable.Range(0, weights.Length);

    /// <summary>The point nearest to -M w on all these constraints, and the multipliers that lead there.</summary>
    public (Extras Point, BigInteger[] Multipliers) Nearest()
    {
        var determinant = inverse.Determinant;
        BigInteger[] start =
        [
            .. Winners.Select(k => bounds[k] is { } bound ? bound.Sign * bound.Least : -pull * weights[k]),
        ];
        BigInteger[] gaps = [.. sums.Select(sum => sum.Least - sum.Sign * sum.Members.Sum(k => start[k]))];
        var ofSums = inverse.Times(gaps);

        var push = Combine(ofSums);
        BigInteger[] ifFree = [.. Winners.Select(k => weights[k] * (push[k] - pull * determinant))];
        BigInteger[] point = [.. Winners.Select(k => IsFree(k) ? ifFree[k] : start[k] * determinant)];
        var ofBounds = Winners.Select(k => SignOfBound(k) * (point[k] - ifFree[k]));
        return (new Extras(point, determinant), [.. ofSums, .. ofBounds]);
    }

    /// <summary>Writes a constraint's normal as multiples of the active ones, plus a rest orthogonal to them.</summary>
    public (BigInteger[] Rates, BigInteger SquaredRest) Decompose(SumConstraint constraint)
    {
        var determinant = inverse.Determinant;
        var ofSums = inverse.Times([.. sums.Select(sum => DotProduct(constraint, sum))]);

        var explained = Combine(ofSums);
        BigInteger[] rest =
        [
            .. Winners.Select(k => weights[k] * (constraint.CoefficientOf(k) * determinant - explained[k])),
        ];
        var ofBounds = Winners.Select(k => SignOfBound(k) * rest[k]);
        var squaredRest = constraint.Sign * constraint.Members.Where(IsFree).Sum(k => rest[k]);
        return ([.. ofSums, .. ofBounds], squaredRest);
    }

    /// <summary>Its normal must be independent of the active ones.</summary>
    public void Add(SumConstraint constraint)
    {
        if (constraint.Members is [var winner])
        {
            inverse.AddSquare(CoefficientsOf(winner), -weights[winner]);
            bounds[winner] = constraint;
            return;
        }

        var (rates, squaredRest) = Decompose(constraint);
        inverse.Add(rates[..sums.Count], squaredRest);
        sums.Add(constraint);
    }

    public void RemoveAt(int position)
    {
        if (position < sums.Count)
        {
            sums.RemoveAt(position);
            inverse.Remove(position);
            return;
        }

        var winner = position - sums.Count;
        inverse.AddSquare(CoefficientsOf(winner), weights[winner]);
        bounds[winner] = null;
    }

    private bool IsFree(int winner) => bounds[winner] is null;

    private int SignOfBound(int winner) => bounds[winner]?.Sign ?? 0;

    private BigInteger[] CoefficientsOf(int winner) => [.. sums.Select(sum => sum.CoefficientOf(winner))];

    private BigInteger DotProduct(SumConstraint left, SumConstraint right) =>
        left.Sign * left.Members.Where(IsFree).Sum(k => right.CoefficientOf(k) * weights[k]);

    /// <summary>The total of these multiples of the sums' normals.</summary>
    private BigInteger[] Combine(BigInteger[] multiples)
    {
        var total = new BigInteger[weights.Length];
        foreach (var (sum, multiple) in sums.Zip(multiples))
        {
            foreach (var member in sum.Members)
                total[member] += sum.Sign * multiple;
        }

        return total;
    }
}

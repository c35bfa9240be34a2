using System.Numerics;
using Ica.Solver.Bids;

namespace Ica.Solver.Payments;

/// <summary>What each winner pays above VCG, in steps of money, as fractions with one denominator.</summary>
internal sealed record Extras(BigInteger[] Numerators, BigInteger Denominator)
{
    public static Extras None(int winners) => new(new BigInteger[winners], 1);

    public Extras InLowestTerms()
    {
        var common = Numerators.Aggregate(Denominator, BigInteger.GreatestCommonDivisor);
        return new([.. Numerators.Select(numerator => numerator / common)], Denominator / common);
    }
}

/// <summary>Sign * (the sum of the members' extras) &gt;= Least. The sign is 1 or -1.</summary>
internal sealed record SumConstraint(int[] Members, int Sign, BigInteger Least)
{
    /// <summary>The normal's coordinate for a winner. Members are in ascending order.</summary>
    public int CoefficientOf(int winner) => Array.BinarySearch(Members, winner) >= 0 ? Sign : 0;
}

/// <summary>
/// The extras of <see cref="LeastExtras"/> in exact arithmetic: of those with the least total, the shortest vector,
/// whose squared length is the sum of x^2 / w for weights w. That is the feasible point nearest to -M w, for any M that
/// is large enough (Mangasarian and Meyer 1979). The dual active-set method of Goldfarb and Idnani (1983) finds it, and
/// goes on from there when a constraint is added.
/// </summary>
internal sealed class ExactLeastExtras
{
    private readonly List<SumConstraint> constraints;
    private readonly ActiveSet active;

    /// <param name="mostExtras">For each winner, how far its bid is above its VCG payment.</param>
    /// <param name="weights">For each winner, at least 1.</param>
    public ExactLeastExtras(BigInteger[] mostExtras, BigInteger[] weights)
    {
        // M must reach the multiplier of the total. By Cramer's rule and Hadamard's inequality, that is at most this.
        var winners = mostExtras.Length;
        var pull = mostExtras.Sum(most => most) * BigInteger.Pow(winners, winners / 2);

        SumConstraint[] floors = [.. mostExtras.Select((_, k) => new SumConstraint([k], Sign: 1, Least: 0))];
        var ceilings = mostExtras.Select((most, k) => new SumConstraint([k], Sign: -1, -most));
        constraints = [.. floors, .. ceilings];
        active = new ActiveSet(floors, weights, pull);
    }

    /// <summary>The extras that meet this constraint and all earlier ones.</summary>
    public Extras With(SumConstraint added, CancellationToken cancel)
    {
        constraints.Add(added);
        while (true)
        {
            var point = active.Nearest().Point;
            var worst = constraints.MaxBy(constraint => Violation(constraint, point))!;
            if (Violation(worst, point) <= 0)
                return point.InLowestTerms();

            Activate(worst, cancel);
        }
    }

    private static BigInteger Violation(SumConstraint constraint, Extras point) =>
        constraint.Least * point.Denominator - constraint.Sign * constraint.Members.Sum(k => point.Numerators[k]);

    private static int? FirstToVanish(BigInteger[] multipliers, BigInteger[] rates)
    {
        int? first = null;
        foreach (var k in Enumerable.Range(0, rates.Length).Where(k => rates[k] > 0))
        {
            if (first is not { } known || multipliers[k] * rates[known] < multipliers[known] * rates[k])
                first = k;
        }

        return first;
    }

    /// <summary>
    /// Raises the constraint's multiplier until it holds. An active constraint whose own multiplier reaches 0 on the
    /// way is dropped.
    /// </summary>
    private void Activate(SumConstraint violated, CancellationToken cancel)
    {
        while (true)
        {
            cancel.ThrowIfCancellationRequested();
            var (point, multipliers) = active.Nearest();
            var violation = Violation(violated, point);
            var (rates, squaredRest) = active.Decompose(violated);

            // It holds at a multiplier of violation / squaredRest. Constraint k blocks at multipliers[k] / rates[k].
            var blocking = FirstToVanish(multipliers, rates);
            if (blocking is { } first && multipliers[first] * squaredRest < violation * rates[first])
            {
                active.RemoveAt(first);
                continue;
            }

            if (squaredRest.IsZero)
                throw new InvalidOperationException("The core has no point.");
            active.Add(violated);
            return;
        }
    }
}

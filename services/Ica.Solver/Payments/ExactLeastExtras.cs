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
internal sealed record SumConstraint(int[] Members, int Sign, BigInteger Least);

/// <summary>
/// The extras of <see cref="LeastExtras"/> in exact arithmetic: of those with the least total, the shortest vector,
/// whose squared length is the sum of x^2 / w for weights w. Normals, in turn, have the dot product sum of a b w.
/// That is the feasible point nearest to -M w, for any M that is large enough (Mangasarian and Meyer 1979).
/// The dual active-set method of Goldfarb and Idnani (1983) finds it, and goes on from there when a constraint is
/// added. Points, multipliers and rates are numerators over the determinant of the active constraints' Gram matrix.
/// </summary>
internal sealed class ExactLeastExtras
{
    private readonly BigInteger[] weights;

    /// <summary>M.</summary>
    private readonly BigInteger pull;

    private readonly List<SumConstraint> constraints;

    /// <summary>The constraints that the point meets with equality.</summary>
    private readonly List<SumConstraint> active;

    private readonly GramInverse inverse;

    /// <param name="mostExtras">For each winner, how far its bid is above its VCG payment.</param>
    /// <param name="weights">For each winner, at least 1.</param>
    public ExactLeastExtras(BigInteger[] mostExtras, BigInteger[] weights)
    {
        this.weights = weights;
        var winners = mostExtras.Length;

        // M must reach the multiplier of the total. By Cramer's rule and Hadamard's inequality, that is at most this.
        pull = mostExtras.Sum(most => most) * BigInteger.Pow(winners, winners / 2);

        var floors = mostExtras.Select((_, k) => new SumConstraint([k], Sign: 1, Least: 0));
        var ceilings = mostExtras.Select((most, k) => new SumConstraint([k], Sign: -1, -most));
        active = [.. floors];
        constraints = [.. active, .. ceilings];
        inverse = GramInverse.OfAxes(weights);
    }

    /// <summary>The extras that meet this constraint and all earlier ones.</summary>
    public Extras With(SumConstraint added, CancellationToken cancel)
    {
        constraints.Add(added);
        while (true)
        {
            var point = PointAt(Multipliers());
            var worst = constraints.MaxBy(constraint => Violation(constraint, point))!;
            if (Violation(worst, point) <= 0)
                return new Extras(point, inverse.Determinant).InLowestTerms();

            Activate(worst, cancel);
        }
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
            var multipliers = Multipliers();
            var violation = Violation(violated, PointAt(multipliers));

            var overlaps = OverlapsWithActive(violated);
            var rates = inverse.Times(overlaps);
            var explained = Enumerable.Range(0, rates.Length).Sum(k => rates[k] * overlaps[k]);
            var squaredRest = inverse.Determinant * WeightOf(violated.Members) - explained;

            // It holds at a multiplier of violation / squaredRest. Constraint k blocks at multipliers[k] / rates[k].
            var blocking = FirstToVanish(multipliers, rates);
            if (blocking is { } first && multipliers[first] * squaredRest < violation * rates[first])
            {
                active.RemoveAt(first);
                inverse.Remove(first);
                continue;
            }

            if (squaredRest.IsZero)
                throw new InvalidOperationException("The core has no point.");
            active.Add(violated);
            inverse.Add(rates, squaredRest);
            return;
        }
    }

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

    /// <summary>The multiples of the active normals that lead from -M w onto all active constraints.</summary>
    private BigInteger[] Multipliers()
    {
        var gaps = active.Select(constraint =>
            constraint.Least + pull * constraint.Sign * WeightOf(constraint.Members)
        );
        return inverse.Times([.. gaps]);
    }

    private BigInteger[] PointAt(BigInteger[] multipliers)
    {
        BigInteger[] point = [.. Enumerable.Repeat(-pull * inverse.Determinant, weights.Length)];
        foreach (var (constraint, multiplier) in active.Zip(multipliers))
        {
            foreach (var member in constraint.Members)
                point[member] += constraint.Sign * multiplier;
        }

        return [.. point.Zip(weights, BigInteger.Multiply)];
    }

    private BigInteger WeightOf(IEnumerable<int> members) => members.Sum(member => weights[member]);

    private BigInteger Violation(SumConstraint constraint, BigInteger[] point) =>
        constraint.Least * inverse.Determinant - constraint.Sign * constraint.Members.Sum(member => point[member]);

    /// <summary>The dot product of the constraint's normal with each active one.</summary>
    private BigInteger[] OverlapsWithActive(SumConstraint constraint)
    {
        var members = constraint.Members.ToHashSet();
        return
        [
            .. active.Select(other => constraint.Sign * other.Sign * WeightOf(other.Members.Where(members.Contains))),
        ];
    }
}

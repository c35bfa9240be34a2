using Ica.Hosting;
using Ica.Solver.Bids;
using Ica.Solver.Payments;

namespace Ica.Solver.Problems;

/// <summary>Answers one problem: finds the allocation, checks it before it leaves, and prices it.</summary>
internal sealed class ProblemSolver(Market market, IMethod method, JobCores cores)
{
    public V1.Solution Solve(Problem problem, V1.PaymentRule rule, Budget budget)
    {
        var solution = Allocate(problem, budget);
        var answer = new V1.Solution { Method = method.Name, Termination = solution.Termination };
        if (solution.Bundles is not { } bundles)
            return answer;
        if (!IsFeasible(problem, bundles))
            throw new InvalidOperationException($"The {method.Name} method gave an infeasible allocation.");

        answer.Value = Objective(problem, bundles);
        var upperBound = solution.IsOptimal ? answer.Value : solution.Bound;
        if (upperBound is { } bound)
            answer.Bound = Math.Max(bound, answer.Value);

        var awards = Awards(problem, bundles);
        var payments = solution.IsOptimal ? Payments(problem, rule, awards, budget) : null;
        answer.HasPayments = payments is not null;
        foreach (var (i, award) in awards.Index())
        {
            var priced = award with { Payment = payments?[i] ?? 0 };
            answer.Awards.Add(priced.ToMessage());
        }

        return answer;
    }

    private Solution Allocate(Problem problem, Budget budget)
    {
        if (problem.Economy.Length == 0)
            return new(market.Allocation(problem, []), V1.Termination.Optimal);

        var solution = budget.InTime(() => method.Solve(problem, budget));
        return solution ?? new(null, V1.Termination.TimeLimit);
    }

    private double Objective(Problem problem, Bundle[] bundles)
    {
        if (method is not BidMethod { Scale: ExactScale scale })
            return market.Surplus(problem, bundles);

        var values = ExactAmount.Sum(problem.Economy.Select(i => ExactAmount.Of(market.Bidders[i].Value(bundles[i]))));
        var reservePrices = scale.ToAmount(bundles.Sum(scale.ReservePrice));
        return (values - reservePrices).ToDouble();
    }

    private bool IsFeasible(Problem problem, Bundle[] bundles) =>
        market.Catalogue.Supplies(bundles) && problem.Admits(bundles) && IsWithinLimits(bundles);

    private bool IsWithinLimits(Bundle[] bundles) =>
        Enumerable.Range(0, market.Bidders.Length).All(i => market.Bidders[i].Limits.Allow(bundles[i]));

    private Award[] Awards(Problem problem, Bundle[] bundles)
    {
        Award[] awards = [.. market.Bidders.Select(_ => Award.Nothing)];
        foreach (var i in problem.Economy)
            awards[i] = new(bundles[i], market.Bidders[i].Value(bundles[i]));
        return awards;
    }

    /// <summary>Null if none are asked for, or if they cannot be proven in time.</summary>
    private double[]? Payments(Problem problem, V1.PaymentRule rule, Award[] awards, Budget budget)
    {
        if (rule == V1.PaymentRule.Unspecified)
            return null;

        // Only the method for bids takes several problems at once.
        var marginalCores = market.HasBids ? cores : JobCores.OwnOnly;
        Bundle[] bundles = [.. awards.Select(award => award.Bundle)];
        var marginals = Marginals.Solve(problem, bundles, marginal => Allocate(marginal, budget), marginalCores);
        if (marginals is null)
            return null;

        if (method is BidMethod { Scale: ExactScale scale } bids)
        {
            var exact = new ExactPayments(market, problem, scale, marginals);
            return rule == V1.PaymentRule.Vcg ? exact.AtVcg() : budget.InTime(() => exact.AtVcgNearest(bids, budget));
        }

        var vcg = Vcg.Payments(market, problem, awards, marginals);
        if (rule == V1.PaymentRule.Vcg)
            return vcg;

        var vcgNearest = new VcgNearest(market, problem, awards, vcg);
        return budget.InTime(() => vcgNearest.Payments((BidMethod)method, budget));
    }
}

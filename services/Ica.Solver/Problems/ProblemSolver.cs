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
        var answer = Answer(problem, solution);
        if (rule == V1.PaymentRule.Unspecified || solution is not { IsOptimal: true, Assignment: { } main })
            return answer;

        // Only the method for bids takes several problems at once.
        var marginalCores = market.HasBids ? cores : JobCores.OwnOnly;
        var marginals = Marginals.Solve(problem, main, marginal => Allocate(marginal, budget), marginalCores);
        if (marginals is not null)
            Charge(answer, Payments(problem, rule, marginals, trial => BestOffer(problem, trial, budget), budget));
        return answer;
    }

    /// <summary>Writes the payments, if there are any, into an answer.</summary>
    public static void Charge(V1.Solution answer, double[]? payments)
    {
        answer.HasPayments = payments is not null;
        foreach (var (award, payment) in answer.Awards.Zip(payments ?? []))
            award.Payment = payment;
    }

    /// <summary>The checked solution, without payments.</summary>
    public V1.Solution Answer(Problem problem, Solution solution)
    {
        var answer = new V1.Solution { Method = method.Name, Termination = solution.Termination };
        if (solution.Assignment is not { } assignment)
            return answer;
        if (!IsFeasible(problem, assignment.Bundles))
            throw new InvalidOperationException($"The {method.Name} method gave an infeasible allocation.");

        answer.Value = Objective(problem, assignment);
        var upperBound = solution.IsOptimal ? answer.Value : solution.Bound;
        if (upperBound is { } bound)
            answer.Bound = Math.Max(bound, answer.Value);

        answer.Awards.Add(Awards(problem, assignment).Select(award => award.ToMessage()));
        return answer;
    }

    public Solution Allocate(Problem problem, Budget budget)
    {
        if (problem.Economy.Length == 0)
            return new(market.Allocation(problem, []), V1.Termination.Optimal);

        var solution = budget.InTime(() => method.Solve(problem, budget));
        return solution ?? new(null, V1.Termination.TimeLimit);
    }

    /// <summary>Null if they cannot be found in time.</summary>
    public double[]? Payments(
        Problem problem,
        V1.PaymentRule rule,
        Marginals marginals,
        OfferSearch findOffer,
        Budget budget
    )
    {
        if (method is BidMethod { Scale: ExactScale scale })
        {
            var exact = new ExactPayments(market, scale, marginals);
            if (rule == V1.PaymentRule.Vcg)
                return exact.AtVcg();

            var weights = CoreWeights.Of(rule, marginals, market.Catalogue);
            return budget.InTime(() => exact.AtVcgNearest(weights, findOffer, budget));
        }

        var awards = Awards(problem, marginals.Main);
        var vcg = Vcg.Payments(market, problem, awards, marginals);
        if (rule == V1.PaymentRule.Vcg)
            return vcg;

        var roundedScale = (RoundedScale)((BidMethod)method).Scale;
        var vcgNearest = new VcgNearest(market, problem, awards, vcg);
        return budget.InTime(() => vcgNearest.Payments(roundedScale, findOffer, budget));
    }

    /// <summary>For XOR bids only. Null if time ran out.</summary>
    public CoalitionOffer? BestOffer(Problem problem, TrialPayments trial, Budget budget) =>
        ((BidMethod)method).BestOffer(problem, trial.Kept, trial.Denominator, budget);

    private double Objective(Problem problem, Assignment assignment)
    {
        if (method is not BidMethod { Scale: ExactScale scale })
            return market.Surplus(problem, assignment.Bundles);

        var values = PlacedBid.Total(assignment.WinningBids);
        var reservePrices = scale.ToAmount(assignment.Bundles.Sum(scale.ReservePrice));
        return (values - reservePrices).ToDouble();
    }

    private bool IsFeasible(Problem problem, Bundle[] bundles) =>
        market.Catalogue.Supplies(bundles)
        && problem.Admits(bundles)
        && IsWithinLimits(bundles)
        && market.SetAsides.Allow(bundles);

    private bool IsWithinLimits(Bundle[] bundles) =>
        Enumerable.Range(0, market.Bidders.Length).All(i => market.Bidders[i].Limits.Allow(bundles[i]));

    private Award[] Awards(Problem problem, Assignment assignment)
    {
        var bundles = assignment.Bundles;
        var bidsWonBy = assignment.WinningBids.ToLookup(bid => bid.Bidder);
        Award[] awards = [.. market.Bidders.Select(_ => Award.Nothing)];
        foreach (var i in problem.Economy)
            awards[i] = new(bundles[i], ValueTo(i));
        return awards;

        double ValueTo(int i) =>
            market.HasBids ? PlacedBid.Total(bidsWonBy[i]).ToDouble() : market.Bidders[i].Value(bundles[i]);
    }
}

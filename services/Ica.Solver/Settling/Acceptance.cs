using System.Numerics;
using Ica.Solver.Bids;
using Ica.Solver.Payments;

namespace Ica.Solver.Settling;

/// <summary>
/// Ends a settlement with the best allocation found. The payment rule is applied as if the allocations found, and their
/// parts, were the only ones. The accepted one is the best of them, so each payment is between reserve price and bid.
/// Stored auctions are audited by this rule, so it must not change.
/// </summary>
internal sealed class Acceptance(Parts parts)
{
    /// <summary>A rival allocation may be the better one. Its winners get rivals in the next pass.</summary>
    private const int Passes = 3;

    /// <summary>The part of the time that core payments keep for coalitions.</summary>
    private const double CoreShare = 0.3;

    private static readonly TimeSpan ShortestSearch = TimeSpan.FromMilliseconds(10);

    private Notebook Notebook => parts.Notebook;

    public V1.Solution After(TimeSpan searchTime)
    {
        if (searchTime > TimeSpan.Zero)
            Search(searchTime);

        var best = Notebook.Best ?? throw new InputException("known", "has no allocation to accept");
        var answer = parts.Solver.Answer(parts.Problem, best.ToSolution(V1.Termination.TimeLimit));
        if (parts.Rule != V1.PaymentRule.Unspecified)
            ProblemSolver.Charge(answer, Payments(best.Allocation));

        answer.Gap = new V1.Gap
        {
            Total = answer.Value,
            Bound = answer.Bound,
            AllocationProven = best.IsProven,
            PaymentsProven = best.IsProven && AreRivalsProven(),
        };
        return answer;
    }

    /// <summary>
    /// The most that some winners of one allocation offer, if each keeps the surplus that it has now.
    /// </summary>
    private static CoalitionOffer OfferWithin(ValuedAllocation allocation, TrialPayments trial)
    {
        int[] members = [.. allocation.Winners.Where(i => OfferOf(i) > 0)];
        return new(members.Sum(OfferOf), [.. members]);

        BigInteger OfferOf(int bidder) => allocation.Surpluses[bidder] * trial.Denominator - trial.Kept(bidder);
    }

    private static ValuedAllocation BestWithout(int winner, ValuedAllocation[] found)
    {
        var best = found.MaxBy(allocation => allocation.Total - allocation.Surpluses[winner])!;
        return best.Without(winner);
    }

    /// <summary>No finding can show that there is no further coalition.</summary>
    private bool AreRivalsProven() =>
        parts.Rule switch
        {
            V1.PaymentRule.Unspecified => true,
            V1.PaymentRule.Vcg => parts.OpenMarginals.Length == 0,
            _ => false,
        };

    private void Search(TimeSpan time)
    {
        FindAnAllocation(time);
        if (parts.Rule == V1.PaymentRule.Unspecified)
            return;

        var timeForCore = parts.Rule.SelectsCore() ? CoreShare * time : TimeSpan.Zero;
        for (var pass = 0; pass < Passes; pass++)
            FindRivals((time - timeForCore) / Passes);

        if (timeForCore > TimeSpan.Zero)
        {
            FindCoalitions(timeForCore / 2);
            FindWitnesses(timeForCore / 2);
        }
    }

    /// <summary>There is no outcome without one, so this may take longer than it was given.</summary>
    private void FindAnAllocation(TimeSpan time)
    {
        var limit = time > ShortestSearch ? time : ShortestSearch;
        while (Notebook.Best is null or { IsProven: false, Allocation.Total.IsZero: true, Bound: > 0 })
        {
            parts.Solve(Notebook.Nobody, limit, needsTiesBroken: true);
            limit *= 2;
        }
    }

    private void FindRivals(TimeSpan time)
    {
        using var budget = parts.NewBudget(time);
        var winners = parts.OpenMarginals;
        parts.SolveMarginals(winners, () => budget.IsSpent ? TimeSpan.Zero : ShareOf(time, winners.Length));
    }

    private void FindCoalitions(TimeSpan time)
    {
        using var budget = parts.NewBudget(time);
        if (Notebook.IsProven(Notebook.Nobody) && parts.OpenMarginals.Length == 0)
            parts.ExactPayments(budget);
    }

    /// <summary>Coalitions are sought only against a proven allocation, so no witness is better than that.</summary>
    private void FindWitnesses(TimeSpan time)
    {
        using var budget = parts.NewBudget(time);
        var coalitions = parts.Coalitions.All;
        foreach (var (position, coalition) in coalitions.Index().Reverse())
        {
            if (budget.IsSpent)
                return;
            if (parts.SolveAmong(coalition.Members, ShareOf(time, coalitions.Count)) is { } witness)
                parts.Coalitions.SetWitness(position, witness);
        }
    }

    private static TimeSpan ShareOf(TimeSpan time, int searches) =>
        time / searches > ShortestSearch ? time / searches : ShortestSearch;

    private double[]? Payments(ValuedAllocation accepted)
    {
        var witnesses = parts.Coalitions.All.Select(coalition => coalition.Witness).OfType<ValuedAllocation>();
        ValuedAllocation[] found = [.. Notebook.AllAllocations(), .. witnesses];
        int[] winners = [.. accepted.Winners];
        var bestWithout = winners.Select(winner => BestWithout(winner, found));
        var marginals = new Marginals(accepted, winners, [.. bestWithout]);

        using var budget = parts.NewBudget(limit: null);
        return parts.Solver.Payments(parts.Problem, parts.Rule, marginals, BestOffer, budget);

        CoalitionOffer? BestOffer(TrialPayments trial) =>
            found.Select(allocation => OfferWithin(allocation, trial)).MaxBy(offer => offer.Amount);
    }
}

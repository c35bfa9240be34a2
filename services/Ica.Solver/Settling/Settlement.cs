using System.Diagnostics;
using Google.Protobuf.WellKnownTypes;
using Ica.Hosting;

namespace Ica.Solver.Settling;

/// <summary>One call's work on a problem on XOR bids: the allocation, the marginal economies, the payments.</summary>
internal sealed class Settlement(Market market, Parts parts)
{
    public static Settlement Read(V1.SettleRequest request, JobCores cores, CancellationToken cancel)
    {
        var solveRequest = request.Request ?? new();
        var market = Market.Read(solveRequest);
        Require.That(market.HasBids, "bidders", "must have XOR bids; call Solve for value models");
        Require.AtMost(solveRequest.Problems.Count, 1, "problems", "problem");

        var parts = new Parts(market, Solving.ReadProblems(solveRequest, market)[0], cores, cancel);
        return Require.Within("known", () => new Settlement(market, parts).Knowing(request.Known ?? new()));
    }

    public V1.SolveResponse Run(V1.SettleRequest request)
    {
        var clock = Stopwatch.StartNew();
        var solution = request switch
        {
            { AcceptAfter: { } time } => new Acceptance(parts).After(Checked(time, "accept_after")),
            { Share: { } share } => SolveShare(share),
            { MarginalTime: { } time } => SettleExactly(Checked(time, "marginal_time")),
            _ => SettleExactly(marginalTime: null),
        };

        var response = market.NewResponse();
        if (solution is not null)
        {
            Solving.RecordDuration(solution, clock.Elapsed);
            response.Solutions.Add(solution);
        }

        return response;
    }

    /// <summary>What has changed since the last time. It may be called while the work goes on.</summary>
    public V1.SettleResponse TakeNews(V1.SolveResponse? result = null)
    {
        // Coalitions come first, so that none is told before the allocation that it was found against.
        var news = new V1.Findings { Coalitions = { parts.Coalitions.TakeNews() } };
        news.Economies.Add(parts.Notebook.TakeNews());

        var hasNewBest = result is null && news.Best() is not null;
        var best = hasNewBest ? AnswerSoFar(V1.Termination.Unfinished) : null;
        return new()
        {
            News = news,
            Best = best,
            Result = result,
            KeepsSetAsides = market.SetAsides.Length > 0,
        };
    }

    private static TimeSpan Checked(Duration time, string field) => time.Checked(0, TimeSpan.SecondsPerDay, field);

    private Settlement Knowing(V1.Findings known)
    {
        parts.Notebook.Read(known.Economies);
        parts.Coalitions.Read(known.Coalitions);

        var bestTotal = parts.Notebook.Best?.Allocation.Total ?? 0;
        foreach (var coalition in parts.Coalitions.All)
        {
            var isPossible = coalition.Worth <= bestTotal && (coalition.Witness?.Total ?? 0) <= bestTotal;
            Require.That(isPossible, "coalitions", "has one that is worth more than the best allocation");
        }

        return this;
    }

    /// <summary>Null if the marginal economies took longer than their time.</summary>
    private V1.Solution? SettleExactly(TimeSpan? marginalTime)
    {
        using var budget = parts.NewBudget(Solving.TimeLimit(market));
        parts.Solve(Notebook.Nobody, budget.Left);
        var answer = AnswerSoFar(V1.Termination.TimeLimit);
        if (parts.Rule == V1.PaymentRule.Unspecified || !parts.Notebook.IsProven(Notebook.Nobody))
            return answer;

        using var marginalBudget = parts.NewBudget(marginalTime);
        parts.SolveMarginals(parts.OpenMarginals, () => new[] { budget.Left, marginalBudget.Left }.Min());
        if (parts.OpenMarginals.Length > 0)
            return marginalTime is null || budget.IsSpent ? answer : null;

        ProblemSolver.Charge(answer, parts.ExactPayments(budget));
        return answer;
    }

    private V1.Solution? SolveShare(V1.Share share)
    {
        Require.That(parts.Notebook.IsProven(Notebook.Nobody), "share", "needs the proven allocation in known");

        int[] winners = [.. parts.Notebook.Best!.Allocation.Winners.Intersect(share.AbsentBidders)];
        Require.That(winners.Length == share.AbsentBidders.Count, "share.absent_bidders", "must be distinct winners");

        using var budget = parts.NewBudget(Solving.TimeLimit(market));
        parts.SolveMarginals(winners, () => budget.Left);
        return null;
    }

    private V1.Solution AnswerSoFar(V1.Termination unlessProven)
    {
        var solution = parts.Notebook.Best?.ToSolution(unlessProven) ?? new(null, unlessProven);
        return parts.Solver.Answer(parts.Problem, solution);
    }
}

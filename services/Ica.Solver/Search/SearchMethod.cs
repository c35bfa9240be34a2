using System.Collections.Concurrent;
using Ica.Core.Models;
using Ica.Core.Numerics;
using Ica.Hosting;
using Ica.Solver.Mip;
using Ica.Solver.Search.Walkers;

namespace Ica.Solver.Search;

/// <summary>
/// Simulated annealing with restarts, for catalogues of any size. It stops on counted moves, so a seed fixes its
/// answer.
/// </summary>
internal sealed class SearchMethod(Market market, Arena arena, JobCores cores) : IMethod
{
    private const double FinalHeat = 0.002;

    /// <summary>A resumed search cools further, since earlier searches have left only small gains.</summary>
    private const double ResumedFinalHeat = 0.0005;

    /// <summary>The budget's timer may fire this long before its clock says that the time is up.</summary>
    private static readonly TimeSpan TimerSlack = TimeSpan.FromMilliseconds(50);

    // One walker per bidder, for each core that has searched at the same time.
    private readonly ConcurrentStack<Walker?[]> idleWalkers = [];
    private readonly Neighbourhood neighbourhood = new(market.Catalogue);
    private readonly Dictionary<string, PlainAnswer> plainAnswers = [];

    public V1.Method Name => V1.Method.Search;

    public Solution Solve(Problem problem, Budget budget)
    {
        // A problem with exclusions starts from its economy's plain answer, which often needs no change.
        if (!plainAnswers.TryGetValue(problem.EconomyKey, out var plain))
        {
            plain = SearchWithoutExclusions(problem, budget);
            plainAnswers[problem.EconomyKey] = plain;
        }

        var bundles = problem.Admits(plain.Bundles) ? plain.Bundles : Repair(problem, plain, budget);
        var termination = budget.IsSpent ? V1.Termination.TimeLimit : V1.Termination.WorkLimit;
        var solution = new Solution(bundles, termination);

        var shouldProve = market.Settings.Prove && !budget.IsSpent;
        return shouldProve ? Prove(problem, solution, budget) : solution;
    }

    private PlainAnswer SearchWithoutExclusions(Problem problem, Budget budget)
    {
        var plainProblem = Problem.Of(problem.Economy);
        var isResumed = problem.Starts.Length > 0;
        var best = isResumed
            ? Resume(plainProblem, problem.Starts, budget)
            : Anneal(plainProblem, resumedRun: null, budget, runs => runs.Explore());
        return new PlainAnswer(market.Allocation(problem, best.Bundles), isResumed);
    }

    /// <summary>Searches from each given allocation, on as many cores as are idle.</summary>
    private Annealing.Result Resume(Problem problem, Bundle[][] starts, Budget budget)
    {
        var results = new Annealing.Result[starts.Length];
        cores.ForEach([.. Enumerable.Range(0, starts.Length)], ResumeFrom);
        return results.Aggregate(SearchRuns.Better);

        void ResumeFrom(int rank)
        {
            var start = problem.OfMembers(starts[rank]);
            results[rank] = Anneal(problem, rank, budget, runs => runs.Resume(start, rank, starts.Length));
        }
    }

    /// <summary>An allocation near the plain answer that avoids the exclusions, or null if none was found.</summary>
    private Bundle[]? Repair(Problem problem, PlainAnswer plain, Budget budget)
    {
        var start = problem.OfMembers(plain.Bundles);
        int? resumedRun = plain.WasResumed ? 0 : null;
        var repaired = Anneal(problem, resumedRun, budget, runs => runs.Repair(start, plain.WasResumed));

        var bundles = market.Allocation(problem, repaired.Bundles);
        return problem.Admits(bundles) ? bundles : null;
    }

    /// <param name="resumedRun">Which start of a resumed search this is; null in a search without starts.</param>
    private Annealing.Result Anneal(
        Problem problem,
        int? resumedRun,
        Budget budget,
        Func<SearchRuns, Annealing.Result> search
    )
    {
        var walkers = idleWalkers.TryPop(out var idle) ? idle : new Walker[market.Bidders.Length];
        var state = new SearchState(market, problem, WalkersOfMembers(problem, walkers, budget), neighbourhood);

        var purpose = resumedRun is null ? "search" : $"resume {resumedRun}";
        var rng = Rng.For(market.Seed, purpose, problem.Economy);
        var finalHeat = resumedRun is null ? FinalHeat : ResumedFinalHeat;
        var annealing = new Annealing(state, neighbourhood, rng, finalHeat, budget);

        var units = neighbourhood.AllUnits.Length;
        var result = search(new SearchRuns(annealing, units, problem.Economy.Length, market.Settings.Effort, budget));
        idleWalkers.Push(walkers);
        return result;
    }

    /// <summary>Picks the members' walkers out of one per bidder, and makes those that are missing.</summary>
    private Walker[] WalkersOfMembers(Problem problem, Walker?[] walkers, Budget budget)
    {
        foreach (var bidder in problem.Economy)
        {
            budget.Token.ThrowIfCancellationRequested();
            walkers[bidder] ??= WalkerFor(market.Bidders[bidder].Model);
        }

        return [.. problem.Economy.Select(bidder => walkers[bidder]!)];
    }

    private Walker WalkerFor(ValueModel model)
    {
        var walker = Walker.For(model, market.Catalogue.Units, arena);
        return model is SiteModel ? new RememberingWalker(walker, neighbourhood.Keys, arena) : walker;
    }

    /// <summary>Hands the search's answer to the MIP, and keeps it unless the MIP finds a better one.</summary>
    private Solution Prove(Problem problem, Solution searched, Budget budget)
    {
        try
        {
            var proof = new MipMethod(market, Backend.Scip).Solve(problem, budget, searched.Bundles);
            return IsAtLeastAsGood(problem, searched, proof) ? proof with { Bundles = searched.Bundles } : proof;
        }
        catch (OperationCanceledException) when (budget.Left <= TimerSlack)
        {
            return searched with { Termination = V1.Termination.TimeLimit };
        }
    }

    private bool IsAtLeastAsGood(Problem problem, Solution solution, Solution rival)
    {
        if (solution.Bundles is null)
            return false;
        if (rival.Bundles is null)
            return true;
        return market.Surplus(problem, solution.Bundles) >= market.Surplus(problem, rival.Bundles);
    }

    /// <summary>The best allocation found for an economy without exclusions, with one bundle per bidder.</summary>
    private sealed record PlainAnswer(Bundle[] Bundles, bool WasResumed);
}

using System.Collections.Concurrent;
using Ica.Core.Models;
using Ica.Core.Numerics;
using Ica.Hosting;
using Ica.Solver.Mip;

namespace Ica.Solver.Search;

/// <summary>Simulated annealing with restarts, for catalogues of any size. It stops on counted moves, so a seed fixes its answer.</summary>
internal sealed class SearchMethod(Market market, Arena arena, JobCores cores) : IMethod
{
    private const int Restarts = 6;

    // One walker per bidder, for each core that has searched at the same time.
    private readonly ConcurrentStack<Walker?[]> idleWalkers = [];
    private readonly Neighbourhood neighbourhood = new(market.Catalogue);
    private readonly Dictionary<string, (Bundle[] Bundles, bool WasResumed)> solved = [];

    public V1.Method Name => V1.Method.Search;

    public Solution Solve(Problem problem, Budget budget)
    {
        // A problem with exclusions starts from its economy's plain answer, which often needs no change.
        if (!solved.TryGetValue(problem.EconomyKey, out var plain))
        {
            var open = Problem.Of(problem.Economy);
            var best =
                problem.Starts.Length > 0
                    ? Resume(open, problem.Starts, budget)
                    : Anneal(open, null, budget, (annealing, moves) => Explore(annealing, moves, budget));
            solved[problem.EconomyKey] = plain = (market.Allocation(problem, best.Bundles), problem.Starts.Length > 0);
        }

        var found = problem.Admits(plain.Bundles)
            ? plain.Bundles
            : Repair(problem, plain.Bundles, plain.WasResumed, budget);
        var solution = new Solution(found, budget.IsSpent ? V1.Termination.TimeLimit : V1.Termination.WorkLimit);
        return market.Settings.Prove && !budget.IsSpent ? Prove(problem, solution, budget) : solution;
    }

    /// <param name="resumedRun">Numbers the runs of a resumed search. They cool further, since earlier searches have left only small gains.</param>
    private Annealing.Result Anneal(
        Problem problem,
        int? resumedRun,
        Budget budget,
        Func<Annealing, int, Annealing.Result> run
    )
    {
        var walkers = idleWalkers.TryPop(out var idle) ? idle : new Walker[market.Bidders.Length];
        Walker[] members =
        [
            .. problem.Economy.Select(i =>
            {
                budget.Token.ThrowIfCancellationRequested();
                return walkers[i] ??= WalkerFor(market.Bidders[i].Model);
            }),
        ];
        var rng = Rng.For(market.Seed, resumedRun is null ? "search" : $"resume {resumedRun}", problem.Economy);
        var moves = (int)
            Math.Min(
                1e9,
                market.Settings.Effort * Math.Clamp(6.0 * neighbourhood.GoodOfUnit.Length * members.Length, 2000, 2e6)
            );
        var result = run(
            new(
                new(market, problem, members, neighbourhood),
                neighbourhood,
                rng,
                resumedRun is null ? 0.002 : 0.0005,
                budget
            ),
            moves
        );
        idleWalkers.Push(walkers);
        return result;
    }

    private Walker WalkerFor(ValueModel model)
    {
        var walker = Walker.For(model, market.Catalogue.Units, arena);
        return model is SiteModel ? new RememberingWalker(walker, neighbourhood.Keys, arena) : walker;
    }

    /// <summary>Several cold starts, then a long, cooler run from the best.</summary>
    private static Annealing.Result Explore(Annealing annealing, int moves, Budget budget)
    {
        var best = annealing.FromScratch(moves);
        for (var run = 1; run < Restarts && !budget.IsSpent; run++)
            best = Better(best, annealing.FromScratch(moves));
        return Better(best, annealing.From(best.Bundles, 2 * moves, 0.1));
    }

    /// <summary>A run from each given allocation, cool from the first and warmer from the others. A small problem gets cold starts too, for next to nothing.</summary>
    private Annealing.Result Resume(Problem problem, Bundle[][] starts, Budget budget)
    {
        var (results, coldStarts) = (
            new Annealing.Result[starts.Length],
            Math.Min(Restarts, 800 / (neighbourhood.GoodOfUnit.Length * problem.Economy.Length))
        );
        cores.ForEach([.. Enumerable.Range(0, starts.Length)], k =>
            results[k] = Anneal(problem, k, budget, (annealing, moves) =>
            {
                var best = annealing.From(problem.OfMembers(starts[k]), 2 * moves, k == 0 ? 0.1 : 0.4);
                for (var run = k; run < coldStarts; run += starts.Length)
                    best = Better(best, annealing.FromScratch(Math.Max(moves, 1000)));
                return best;
            })
        );
        return results.Aggregate(Better);
    }

    /// <summary>A short run from an allocation that is excluded. In a tiny catalogue the excluded bundles can wall it in, so a cold start follows.</summary>
    private Bundle[]? Repair(Problem problem, Bundle[] start, bool wasResumed, Budget budget)
    {
        var repaired = Anneal(problem, wasResumed ? 0 : null, budget, (annealing, moves) =>
        {
            var best = wasResumed
                ? annealing.From(problem.OfMembers(start), Math.Max(300, moves / 10), 0.02)
                : annealing.From(problem.OfMembers(start), Math.Max(1000, moves / 5), 0.1);
            return neighbourhood.GoodOfUnit.Length < 16 ? Better(best, annealing.FromScratch(moves)) : best;
        });
        return market.Allocation(problem, repaired.Bundles) is var bundles && problem.Admits(bundles) ? bundles : null;
    }

    private static Annealing.Result Better(Annealing.Result first, Annealing.Result second) =>
        second.Value > first.Value ? second : first;

    private Solution Prove(Problem problem, Solution searched, Budget budget)
    {
        try
        {
            var proof = new MipMethod(market, Backend.Scip).Solve(problem, budget, searched.Bundles);
            var keep =
                searched.Bundles is { } own
                && (proof.Bundles is null || market.Surplus(problem, own) >= market.Surplus(problem, proof.Bundles));
            return keep ? proof with { Bundles = searched.Bundles } : proof;
        }
        catch (OperationCanceledException) when (budget.Left <= TimeSpan.FromMilliseconds(50))
        {
            return searched with { Termination = V1.Termination.TimeLimit };
        }
    }
}

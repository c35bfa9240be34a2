using Ica.Core.Numerics;
using Ica.Solver.Mip;

namespace Ica.Solver.Search;

/// <summary>Simulated annealing with restarts, for catalogues of any size. It stops on counted moves, so a seed fixes its answer.</summary>
internal sealed class SearchMethod(Market market, Arena arena) : IMethod
{
    private const int Restarts = 6;

    private readonly Walker?[] walkers = new Walker[market.Bidders.Length];
    private readonly Neighbourhood neighbourhood = new(market.Catalogue);
    private readonly Dictionary<string, Bundle[]> solved = [];

    public V1.Method Name => V1.Method.Search;

    public Solution Solve(Problem problem, Budget budget)
    {
        // A problem with exclusions starts from its economy's plain answer, which often needs no change.
        if (!solved.TryGetValue(problem.EconomyKey, out var plain)) solved[problem.EconomyKey] = plain = Search(Problem.Of(problem.Economy), null, budget)!;
        var found = problem.Admits(plain) ? plain : Search(problem, plain, budget);
        var solution = new Solution(found, budget.IsSpent ? V1.Termination.TimeLimit : V1.Termination.WorkLimit);
        return market.Settings.Prove && !budget.IsSpent ? Prove(problem, solution, budget) : solution;
    }

    private Bundle[]? Search(Problem problem, Bundle[]? start, Budget budget)
    {
        Walker[] members = [.. problem.Economy.Select(i =>
        {
            budget.Token.ThrowIfCancellationRequested();
            return walkers[i] ??= Walker.For(market.Bidders[i].Model, market.Catalogue.Units, arena);
        })];
        var annealing = new Annealing(new(market, problem, members), neighbourhood, Rng.For(market.Seed, "search", problem.Economy), budget);
        var moves = (int)Math.Min(1e9, market.Settings.Effort * Math.Clamp(6.0 * neighbourhood.GoodOfUnit.Length * members.Length, 2000, 2e6));
        var best = start is null ? Explore(annealing, moves, budget) : Repair(annealing, [.. problem.Economy.Select(i => start[i])], moves);
        var bundles = market.Allocation(problem, best.Bundles);
        return problem.Admits(bundles) ? bundles : null;
    }

    /// <summary>Several cold starts, then a long, cooler run from the best.</summary>
    private static Annealing.Result Explore(Annealing annealing, int moves, Budget budget)
    {
        var best = annealing.FromScratch(moves);
        for (var run = 1; run < Restarts && !budget.IsSpent; run++) best = Better(best, annealing.FromScratch(moves));
        return Better(best, annealing.From(best.Bundles, 2 * moves, 0.1));
    }

    /// <summary>A short run from an allocation that is excluded. In a tiny catalogue the excluded bundles can wall it in, so a cold start follows.</summary>
    private Annealing.Result Repair(Annealing annealing, Bundle[] start, int moves)
    {
        var best = annealing.From(start, Math.Max(1000, moves / 5), 0.1);
        return neighbourhood.GoodOfUnit.Length < 16 ? Better(best, annealing.FromScratch(moves)) : best;
    }

    private static Annealing.Result Better(Annealing.Result first, Annealing.Result second) => second.Value > first.Value ? second : first;

    private Solution Prove(Problem problem, Solution searched, Budget budget)
    {
        try
        {
            var proof = new MipMethod(market, Backend.Scip).Solve(problem, budget, searched.Bundles);
            var keep = searched.Bundles is { } own && (proof.Bundles is null || market.Surplus(problem, own) >= market.Surplus(problem, proof.Bundles));
            return keep ? proof with { Bundles = searched.Bundles } : proof;
        }
        catch (OperationCanceledException) when (budget.Left <= TimeSpan.FromMilliseconds(50))
        {
            return searched with { Termination = V1.Termination.TimeLimit };
        }
    }
}

using Ica.Hosting;
using Ica.Solver.Bids;
using Ica.Solver.Payments;

namespace Ica.Solver.Settling;

/// <summary>Solves the parts of one problem on XOR bids from what is known of them, and notes what it finds.</summary>
internal sealed class Parts
{
    private readonly JobCores cores;
    private readonly CancellationToken cancel;
    private readonly Allocations allocations;

    public Parts(Market market, RequestedProblem requested, JobCores cores, CancellationToken cancel)
    {
        this.cores = cores;
        this.cancel = cancel;
        Problem = requested.Problem;
        Rule = requested.PaymentRule;

        var method = new BidMethod(market);
        Solver = new ProblemSolver(market, method, cores);
        allocations = new Allocations(market, method.Scale);
        Notebook = new Notebook(Problem, allocations);
        Coalitions = new Coalitions(Problem, allocations);
    }

    public Problem Problem { get; }

    public V1.PaymentRule Rule { get; }

    public ProblemSolver Solver { get; }

    public Notebook Notebook { get; }

    public Coalitions Coalitions { get; }

    /// <summary>The winners so far whose marginal economies are not proven.</summary>
    public int[] OpenMarginals => [.. Notebook.Best!.Allocation.Winners.Where(winner => !Notebook.IsProven(winner))];

    /// <param name="limit">Null for none.</param>
    public Budget NewBudget(TimeSpan? limit) => new(limit, cancel);

    /// <summary>Searches the economy without a bidder, unless it is proven or there is no time.</summary>
    /// <param name="needsTiesBroken">
    /// Whether a search that ran out of time is no proof even if its total is, since the winners may then be other
    /// ones than an audit finds.
    /// </param>
    public void Solve(int absent, TimeSpan? limit, bool needsTiesBroken = false)
    {
        if (Notebook.IsProven(absent) || limit <= TimeSpan.Zero)
            return;

        using var budget = new Budget(limit, cancel)
        {
            Observer = (_, better) => Note(absent, better, isProven: false),
        };
        Finding?[] known = [Notebook.Find(absent), Notebook.Best];
        var starts = known.OfType<Finding>().Select(finding => finding.Allocation.WinningBids);
        var economy = Notebook.EconomyWithout(absent) with { StartingBids = [.. starts] };

        var solution = Solver.Allocate(economy, budget);
        var mayHaveOpenTies = needsTiesBroken && budget.IsSpent;
        Note(absent, solution, isProven: solution.IsOptimal && !mayHaveOpenTies);
    }

    /// <param name="limit">Asked when each begins.</param>
    public void SolveMarginals(int[] winners, Func<TimeSpan?> limit) =>
        cores.ForEach(winners, winner => Solve(winner, limit()));

    /// <summary>The best allocation found among some bidders alone, if any.</summary>
    public ValuedAllocation? SolveAmong(int[] members, TimeSpan limit)
    {
        using var budget = NewBudget(limit);
        var solution = Solver.Allocate(Problem.Of(members), budget);
        return solution.Assignment is { } found ? allocations.Value(found) : null;
    }

    /// <summary>Needs every marginal economy proven. Null if time ran out.</summary>
    public double[]? ExactPayments(Budget budget)
    {
        var best = Notebook.Best!.Allocation;
        int[] winners = [.. best.Winners];
        var bestWithout = winners.Select(winner => Notebook.Find(winner)!.Allocation);
        var marginals = new Marginals(best, winners, [.. bestWithout]);

        var findOffer = Coalitions.Before(trial => Solver.BestOffer(Problem, trial, budget));
        return Solver.Payments(Problem, Rule, marginals, findOffer, budget);
    }

    private void Note(int absent, Solution solution, bool isProven)
    {
        if (solution.Assignment is { } found)
            Notebook.Note(absent, new Finding(allocations.Value(found), solution.Bound ?? double.MaxValue, isProven));
    }
}

using Grpc.Core;

namespace Ica.Cli.Load;

/// <summary>A problem with its optimum, where that is proven.</summary>
internal sealed record SolvedProblem(V1.SolveRequest Request, double? Optimum);

internal sealed class SolverWorkload(SolvedProblem[] problems) : Workload
{
    private const double LeastMoneyFactor = 0.5;

    /// <summary>Relative, and only for rounding: the claimed value is the same sum as ours.</summary>
    private const double ValueTolerance = 1e-9;

    /// <summary>Relative. Two solves that both end as optimal may differ by a solver's gap.</summary>
    private const double OptimumTolerance = 1e-4;

    public IEnumerable<V1.SolveRequest> Requests => problems.Select(problem => problem.Request);

    /// <summary>Solves each problem in this process first, to know its optimum.</summary>
    public static async Task<SolverWorkload> OfAsync(V1.SolveRequest[] requests, CancellationToken cancel)
    {
        Require.That(requests.Length > 0, "--scenario", "holds no problems");

        await using var local = await Connection.LocalAsync(only: new Solver.SolverModule());
        var problems = new List<SolvedProblem>();
        foreach (var request in requests)
        {
            var response = await local.CallAsync(options => local.Solver.SolveAsync(request, options), cancel);
            var solution = response.Solutions[0];
            double? optimum = solution.Termination == V1.Termination.Optimal ? solution.Value : null;
            problems.Add(new SolvedProblem(request, optimum));
        }

        return new SolverWorkload([.. problems]);
    }

    /// <summary>Feasible, worth what it claims, and at the known optimum if it claims to be optimal.</summary>
    public static bool IsRight(V1.SolveRequest request, V1.Solution solution, double? optimum)
    {
        if (solution.Awards.Count == 0)
            return MayLackAllocation(request, solution, optimum);

        if (solution.Awards.Count != request.Bidders.Count)
            return false;

        var catalogue = request.Catalogue.ToCore();
        var problem = request.Problems.FirstOrDefault() ?? new();
        Bundle[] bundles = [.. solution.Awards.Select(award => award.Bundle.ToCore(catalogue))];
        var value = ValueAboveReserve(request, problem, catalogue, bundles);

        var isWorthItsClaim = IsClose(solution.Value, value, ValueTolerance);
        var mustReachOptimum = solution.Termination == V1.Termination.Optimal && optimum is not null;
        var isGoodEnough = !mustReachOptimum || IsClose(value, optimum!.Value, OptimumTolerance);
        return IsFeasible(request, problem, catalogue, bundles) && isWorthItsClaim && isGoodEnough;
    }

    public override async Task<CheckedAnswer> CallAsync(Connection connection, Rng rng, CallOptions options)
    {
        var original = problems[rng.Below(problems.Length)];
        var request = new V1.SolveRequest(original.Request) { Seed = (long)rng.Next() };

        // One factor on all money changes every amount, and the optimum by that factor.
        var drawnFactor = rng.Uniform(LeastMoneyFactor, 1);
        var factor = CanScaleMoney(request) ? drawnFactor : 1;
        ScaleMoney(request, factor);

        var response = await connection.Solver.SolveAsync(request, options);
        var isRight = response.Solutions is [var solution] && IsRight(request, solution, original.Optimum * factor);
        return new CheckedAnswer(response.Replica, isRight);
    }

    private static bool MayLackAllocation(V1.SolveRequest request, V1.Solution solution, double? optimum)
    {
        var mayBeInfeasible = optimum is null && request.Problems.Any(problem => problem.Exclusions.Count > 0);
        return solution.Termination == V1.Termination.TimeLimit || mayBeInfeasible;
    }

    private static double ValueAboveReserve(
        V1.SolveRequest request,
        V1.Problem problem,
        Catalogue catalogue,
        Bundle[] bundles
    )
    {
        var total = 0.0;
        foreach (var (bidder, bundle) in bundles.Index())
        {
            if (problem.AbsentBidders.Contains(bidder))
                continue;

            var model = request.Bidders[bidder].Model.ToCore(catalogue);
            total += model.Value(bundle) - bundle.Cost(catalogue.ReservePrices);
        }

        return total;
    }

    private static bool IsFeasible(V1.SolveRequest request, V1.Problem problem, Catalogue catalogue, Bundle[] bundles)
    {
        return catalogue.Supplies(bundles)
            && problem.AbsentBidders.All(bidder => bundles[bidder].IsEmpty)
            && Enumerable.Range(0, bundles.Length).All(IsWithinLimits)
            && !problem.Exclusions.Any(IsBroken);

        bool IsWithinLimits(int bidder) => request.Bidders[bidder].Limits.ToCore(catalogue).Allow(bundles[bidder]);

        bool IsBroken(V1.Exclusion exclusion) =>
            exclusion.Bundles.Any(excluded => excluded.ToCore().Equals(bundles[exclusion.Bidder]));
    }

    private static bool IsClose(double actual, double expected, double tolerance) =>
        Math.Abs(actual - expected) <= tolerance * Math.Abs(expected);

    private static bool CanScaleMoney(V1.SolveRequest request) =>
        !request.Bidders.Any(bidder => bidder.Model is { Network: null, XorBids: null });

    private static void ScaleMoney(V1.SolveRequest request, double factor)
    {
        foreach (var good in request.Catalogue.Goods)
            good.ReservePrice *= factor;

        foreach (var model in request.Bidders.Select(bidder => bidder.Model))
        {
            if (model.Network is { } network)
                network.Scale = (network.HasScale ? network.Scale : 1) * factor;

            foreach (var bid in model.XorBids?.Bids ?? [])
                bid.Value *= factor;
        }
    }
}

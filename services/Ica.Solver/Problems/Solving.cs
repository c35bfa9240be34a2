using System.Diagnostics;
using System.Diagnostics.Metrics;
using Ica.Core.Numerics;
using Ica.Hosting;
using Ica.Solver.Bids;
using Ica.Solver.Mip;
using Ica.Solver.Payments;
using Ica.Solver.Search;
using Ica.Solver.Table;

namespace Ica.Solver.Problems;

/// <summary>Chooses a method, solves each problem, and checks each answer before it leaves.</summary>
internal static class Solving
{
    private static readonly Histogram<double> Duration = Telemetry.Seconds(
        "ica.solve.duration",
        "Time per problem, by method and termination"
    );

    public static V1.SolveResponse Run(V1.SolveRequest request, CancellationToken cancel, JobCores? cores = null)
    {
        var market = Market.Read(request);
        using var arena = new Arena();
        var method = Choose(market, arena, cores ??= JobCores.OwnOnly);
        var limit = market.Settings.TimeLimit?.ToTimeSpan() ?? (market.HasBids ? null : TimeSpan.FromSeconds(60));
        var response = new V1.SolveResponse();
        foreach (var (problem, rule) in Problems(request, market))
        {
            var clock = Stopwatch.StartNew();
            using var budget = new Budget(limit, cancel);
            var solution = Solve(market, method, problem, rule, budget, market.HasBids ? cores : JobCores.OwnOnly); // Only the method for bids takes several problems at once.
            Duration.Record(
                clock.Elapsed.TotalSeconds,
                new("method", solution.Method.Spelling()),
                new("termination", solution.Termination.Spelling())
            );
            response.Solutions.Add(solution);
        }

        return response;
    }

    public static V1.ExportMipResponse Export(V1.ExportMipRequest request, CancellationToken cancel)
    {
        var market = Require.Within("request", () => Market.Read(request.Request ?? new()));
        using var budget = new Budget(null, cancel);
        using var mip = new AllocationMip(
            market,
            Problems(request.Request!, market)[0].Problem,
            Backend.Scip,
            budget,
            inMoney: true
        );
        return new() { Text = mip.Program.Export(Require.Defined(request.Format, "format")) };
    }

    private static (Problem Problem, V1.PaymentRule Rule)[] Problems(V1.SolveRequest request, Market market) =>
        Require.Each([.. request.Problems.DefaultIfEmpty(new V1.Problem())], "problems", problem =>
        {
            Require.That(
                problem.PaymentRule is V1.PaymentRule.Unspecified or V1.PaymentRule.Vcg
                    || (problem.PaymentRule == V1.PaymentRule.VcgNearest && market.HasBids),
                "payment_rule",
                market.HasBids ? "must be vcg or vcg-nearest" : "must be vcg for value models"
            );
            return (Problem.Read(problem, market), problem.PaymentRule);
        });

    private static IMethod Choose(Market market, Arena arena, JobCores cores) =>
        market.Settings.Method switch
        {
            _ when market.HasBids => new BidMethod(market),
            V1.Method.Mip => new MipMethod(market, Backend.Scip),
            V1.Method.Table => new TableMethod(market, arena, cores),
            V1.Method.BranchAndBound => throw new InputException("settings.method", "branch-and-bound is for XOR bids"),
            V1.Method.Auto when TableMethod.Suits(market) => new TableMethod(market, arena, cores),
            _ => new SearchMethod(market, arena, cores),
        };

    private static V1.Solution Solve(
        Market market,
        IMethod method,
        Problem problem,
        V1.PaymentRule rule,
        Budget budget,
        JobCores cores
    )
    {
        var solution = Attempt(market, method, problem, budget);
        var result = new V1.Solution { Method = method.Name, Termination = solution.Termination };
        if (solution.Bundles is not { } bundles)
            return result;
        if (
            !market.Catalogue.Supplies(bundles)
            || !problem.Admits(bundles)
            || market.Bidders.Where((bidder, i) => !bidder.Limits.Allow(bundles[i])).Any()
        )
            throw new InvalidOperationException($"The {method.Name} method gave an infeasible allocation.");

        result.Value = market.Surplus(problem, bundles);
        if ((solution.IsOptimal ? result.Value : solution.Bound) is { } bound)
            result.Bound = Math.Max(bound, result.Value);
        var awards = market
            .Bidders.Select(
                (bidder, i) =>
                    problem.Economy.Contains(i) ? new Award(bundles[i], bidder.Value(bundles[i])) : Award.Nothing
            )
            .ToArray();
        var payments =
            rule == default || !solution.IsOptimal
                ? null
                : Vcg.Payments(market, problem, awards, marginal => Attempt(market, method, marginal, budget), cores);
        if (payments is not null && rule == V1.PaymentRule.VcgNearest)
            payments = InTime(
                () => VcgNearest.Payments(market, problem, awards, payments, (BidMethod)method, budget),
                budget
            );
        result.HasPayments = payments is not null;
        result.Awards.AddRange(awards.Select((award, i) => (award with { Payment = payments?[i] ?? 0 }).ToMessage()));
        return result;
    }

    private static Solution Attempt(Market market, IMethod method, Problem problem, Budget budget) =>
        problem.Economy.Length == 0
            ? new(market.Allocation(problem, []), V1.Termination.Optimal)
            : InTime(() => method.Solve(problem, budget), budget) ?? new(null, V1.Termination.TimeLimit);

    /// <summary>Null if the time limit cut the work short.</summary>
    private static T? InTime<T>(Func<T?> work, Budget budget)
        where T : class
    {
        try
        {
            return work();
        }
        catch (OperationCanceledException) when (budget.Token.IsCancellationRequested)
        {
            _ = budget.IsSpent; // Throws again if it was the caller who cancelled.
            return null;
        }
    }
}

using System.Diagnostics;
using System.Diagnostics.Metrics;
using Ica.Core.Numerics;
using Ica.Hosting;
using Ica.Solver.Bids;
using Ica.Solver.Mip;
using Ica.Solver.Search;
using Ica.Solver.Table;

namespace Ica.Solver.Problems;

/// <summary>Reads a request, chooses a method for its market, and solves its problems in turn.</summary>
internal static class Solving
{
    private static readonly TimeSpan DefaultLimitForModels = TimeSpan.FromSeconds(60);

    private static readonly Histogram<double> Duration = Telemetry.Seconds(
        "ica.solve.duration",
        "Time per problem, by method and termination"
    );

    public static V1.SolveResponse Run(V1.SolveRequest request, CancellationToken cancel, JobCores? cores = null)
    {
        cores ??= JobCores.OwnOnly;
        var market = Market.Read(request);
        using var arena = new Arena();
        var solver = new ProblemSolver(market, ChooseMethod(market, arena, cores), cores);
        var timeLimit = TimeLimit(market);

        var response = market.NewResponse();
        foreach (var (problem, paymentRule) in ReadProblems(request, market))
        {
            var clock = Stopwatch.StartNew();
            using var budget = new Budget(timeLimit, cancel);
            var solution = solver.Solve(problem, paymentRule, budget);
            RecordDuration(solution, clock.Elapsed);
            response.Solutions.Add(solution);
        }

        return response;
    }

    /// <summary>The request's first problem as the text of a MIP.</summary>
    public static V1.ExportMipResponse Export(V1.ExportMipRequest request, CancellationToken cancel)
    {
        var solveRequest = request.Request ?? new();
        var market = Require.Within("request", () => Market.Read(solveRequest));
        var problem = ReadProblems(solveRequest, market)[0].Problem;

        using var budget = new Budget(limit: null, cancel);
        using var mip = new AllocationMip(market, problem, Backend.Scip, budget, inMoney: true);
        var format = Require.Defined(request.Format, "format");
        return new() { Text = mip.Program.Export(format), KeepsSetAsides = market.SetAsides.Length > 0 };
    }

    private static IMethod ChooseMethod(Market market, Arena arena, JobCores cores)
    {
        if (market.HasBids)
            return new BidMethod(market);

        return market.Settings.Method switch
        {
            V1.Method.Mip => new MipMethod(market, Backend.Scip),
            V1.Method.Table => new TableMethod(market, arena, cores),
            V1.Method.BranchAndBound => throw new InputException("settings.method", "branch-and-bound is for XOR bids"),
            V1.Method.Auto when TableMethod.Suits(market) => new TableMethod(market, arena, cores),
            _ => new SearchMethod(market, arena, cores),
        };
    }

    /// <summary>Bids decide who wins and pays, so by default they are solved to the end.</summary>
    public static TimeSpan? TimeLimit(Market market)
    {
        if (market.Settings.TimeLimit is { } chosen)
            return chosen.ToTimeSpan();
        return market.HasBids ? null : DefaultLimitForModels;
    }

    /// <summary>A request that names no problem asks for the main economy.</summary>
    public static RequestedProblem[] ReadProblems(V1.SolveRequest request, Market market)
    {
        V1.Problem[] messages = [.. request.Problems.DefaultIfEmpty(new V1.Problem())];
        return Require.Each(messages, "problems", message => ReadProblem(message, market));
    }

    private static RequestedProblem ReadProblem(V1.Problem message, Market market)
    {
        var rule = message.PaymentRule;
        var isOffered = rule switch
        {
            V1.PaymentRule.Unspecified or V1.PaymentRule.Vcg => true,
            _ => rule.SelectsCore() && market.HasBids,
        };
        var advice = market.HasBids
            ? "must be vcg, vcg-nearest or vcg-nearest-weighted"
            : "must be vcg for value models";
        Require.That(isOffered, "payment_rule", advice);

        var canWeigh = rule != V1.PaymentRule.VcgNearestWeighted || market.Precision == V1.BidPrecision.Exact;
        Require.That(canWeigh, "payment_rule", "vcg-nearest-weighted takes bids exactly; leave bid_precision unset");

        return new(Problem.Read(message, market), rule);
    }

    public static void RecordDuration(V1.Solution solution, TimeSpan elapsed) =>
        Duration.Record(
            elapsed.TotalSeconds,
            new("method", solution.Method.Spelling()),
            new("termination", solution.Termination.Spelling())
        );
}

internal sealed record RequestedProblem(Problem Problem, V1.PaymentRule PaymentRule);

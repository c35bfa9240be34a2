using Ica.Solver.Problems;

namespace Ica.Benchmarks;

/// <summary>How long each method goes on after its caller has cancelled, at the worst of three moments.</summary>
internal static class CancelBenchmark
{
    /// <summary>Enough to keep the search busy until it is cancelled.</summary>
    private const int SearchEffort = 100;

    private static readonly double[] SecondsUntilCancelled = [0.1, 0.7, 2.5];

    public static Task RunAsync()
    {
        Measure.Row("Method", "Longest delay");
        Row(V1.Method.Table, new(Bidders: 100, Goods: 20));
        Row(V1.Method.Search, new(Bidders: 100, Goods: 980));
        Row(V1.Method.Mip, new(Bidders: 30, Goods: 98));
        Row(V1.Method.BranchAndBound, new(Bidders: 200, Goods: 2000, BidsEach: 500));
        Row(V1.Method.Mip, new(Bidders: 100, Goods: 98, BidsEach: 100));
        return Task.CompletedTask;
    }

    private static void Row(V1.Method method, RandomProblem problem)
    {
        var request = problem.ToRequest(new() { Method = method, Effort = SearchEffort });
        var longestDelay = SecondsUntilCancelled.Max(seconds => SecondsAfterCancelling(request, seconds));

        var models = problem.HasBids ? $"{problem.Bidders * problem.BidsEach} bids" : "networks";
        Measure.Row($"{method.Spelling()}, {models}", $"{Measure.Milliseconds(longestDelay):F0} ms");
    }

    private static double SecondsAfterCancelling(V1.SolveRequest request, double secondsUntilCancelled)
    {
        using var caller = new CancellationTokenSource(TimeSpan.FromSeconds(secondsUntilCancelled));
        var solve = Measure.Once(() => SolveUnlessCancelled(request, caller.Token));
        return solve.Seconds - secondsUntilCancelled;
    }

    private static V1.SolveResponse? SolveUnlessCancelled(V1.SolveRequest request, CancellationToken cancel)
    {
        try
        {
            return Solving.Run(request, cancel);
        }
        catch (OperationCanceledException)
        {
            return null;
        }
    }
}

using Google.Protobuf.WellKnownTypes;

namespace Ica.Benchmarks;

/// <summary>Time and memory at ten times the usual bidders, goods and bids, each on a fresh replica.</summary>
internal static class GrowthBenchmark
{
    private static readonly TimeSpan TimeLimit = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan WarmUpLimit = TimeSpan.FromMilliseconds(200);

    private static readonly RandomProblem[] Problems =
    [
        new(Bidders: 10, Goods: 98),
        new(Bidders: 100, Goods: 98),
        new(Bidders: 10, Goods: 980),
        new(Bidders: 10, Goods: 98, BidsEach: 100),
        new(Bidders: 100, Goods: 98, BidsEach: 100),
        new(Bidders: 10, Goods: 980, BidsEach: 100),
        new(Bidders: 10, Goods: 98, BidsEach: 1000),
        new(Bidders: 200, Goods: 2000, BidsEach: 500),
    ];

    public static async Task RunAsync()
    {
        Measure.Row("Models", "Bidders", "Goods", "Bids each", "Seconds", "Peak resident MB", "End");
        foreach (var problem in Problems)
            await MeasureAsync(problem);
    }

    private static async Task MeasureAsync(RandomProblem problem)
    {
        var request = problem.ToRequest(Within(TimeLimit));
        using var server = await Server.StartSolverAsync(Cores.First);
        await using var connection = server.Connect();

        var warmUp = new V1.SolveRequest(request) { Settings = Within(WarmUpLimit) };
        await connection.Solver.SolveAsync(warmUp);
        var response = await connection.Solver.SolveAsync(request);

        Measure.Row(
            problem.HasBids ? "XOR bids" : "networks",
            problem.Bidders,
            problem.Goods,
            problem.HasBids ? problem.BidsEach : "",
            $"{response.Seconds:F3}",
            server.PeakResidentMegabytes(),
            DescribeEnd(response.Solutions[0])
        );
    }

    private static V1.SolverSettings Within(TimeSpan limit) => new() { TimeLimit = limit.ToDuration() };

    private static string DescribeEnd(V1.Solution solution)
    {
        var termination = solution.Termination.Spelling();
        if (solution.Termination != V1.Termination.TimeLimit)
            return termination;
        return $"{termination}, at {solution.Value / solution.Bound:P1} of the bound";
    }
}

using Ica.Cli;
using Ica.Core.Models;

namespace Ica.Benchmarks;

/// <summary>Time and memory at ten times the usual bidders, goods and bids, each on a fresh replica.</summary>
internal static class GrowthBenchmark
{
    public static async Task RunAsync()
    {
        Measure.Row("Models", "Bidders", "Goods", "Bids each", "Seconds", "Peak resident MB", "End");
        foreach (
            var (bidders, goods, bids) in new[]
            {
                (10, 98, 0),
                (100, 98, 0),
                (10, 980, 0),
                (10, 98, 100),
                (100, 98, 100),
                (10, 980, 100),
                (10, 98, 1000),
                (200, 2000, 500),
            }
        )
        {
            var request = Request(bidders, goods, bids, new() { TimeLimit = new() { Seconds = 10 } });
            using var server = await Server.StartAsync("0", ["--only", "solver"]);
            await using var connection = Connection.To(server.Address, null);
            await connection.Solver.SolveAsync(
                new(request) { Settings = new() { TimeLimit = new() { Nanos = 200_000_000 } } }
            );
            var response = await connection.Solver.SolveAsync(request);
            var solution = response.Solutions[0];
            Measure.Row(
                bids == 0 ? "networks" : "XOR bids",
                bidders,
                goods,
                bids == 0 ? "" : bids,
                $"{response.Seconds:F3}",
                server.Memory().Peak >> 20,
                solution.Termination.Spelling()
                    + (
                        solution.Termination == V1.Termination.TimeLimit
                            ? $", at {solution.Value / solution.Bound:P1} of the bound"
                            : ""
                    )
            );
        }
    }

    /// <summary>How long each method goes on after its caller has cancelled, at the worst of three moments.</summary>
    public static Task CancelAsync()
    {
        Measure.Row("Method", "Longest delay");
        foreach (
            var (method, bidders, goods, bids) in new[]
            {
                (V1.Method.Table, 100, 20, 0),
                (V1.Method.Search, 100, 980, 0),
                (V1.Method.Mip, 30, 98, 0),
                (V1.Method.BranchAndBound, 200, 2000, 500),
                (V1.Method.Mip, 100, 98, 100),
            }
        )
        {
            var request = Request(bidders, goods, bids, new() { Method = method, Effort = 100 });
            var delays = Enumerable
                .Range(0, 3)
                .Select(k =>
                {
                    var after = TimeSpan.FromSeconds(0.1 + k * k * 0.6);
                    using var cancel = new CancellationTokenSource(after);
                    return Measure
                            .Once(() =>
                            {
                                try
                                {
                                    return Solver.Problems.Solving.Run(request, cancel.Token);
                                }
                                catch (OperationCanceledException)
                                {
                                    return null;
                                }
                            })
                            .Seconds - after.TotalSeconds;
                });
            Measure.Row(
                $"{method.Spelling()}, {(bids == 0 ? "networks" : $"{bidders * bids} bids")}",
                $"{1000 * delays.Max():F0} ms"
            );
        }

        return Task.CompletedTask;
    }

    private static V1.SolveRequest Request(int bidders, int goods, int bids, V1.SolverSettings settings)
    {
        var rng = new Rng(1);
        return new()
        {
            Catalogue = Catalogue.Of(Enumerable.Repeat(1, goods)).ToMessage(),
            Bidders =
            {
                Enumerable
                    .Range(0, bidders)
                    .Select(_ => new V1.ModelledBidder
                    {
                        Model = (bids == 0 ? Network(goods, rng) : (ValueModel)Bids(goods, bids, rng)).ToMessage(),
                    }),
            },
            Settings = settings,
        };
    }

    private static Network Network(int goods, Rng rng) =>
        new([
            .. new[] { (goods, 16), (16, 16), (16, 1) }.Select(shape => new Layer(
                [.. Enumerable.Range(0, shape.Item1 * shape.Item2).Select(_ => (float)rng.Uniform(-0.6, 1))],
                new float[shape.Item2],
                []
            )),
        ]);

    /// <summary>Bids on goods near each other, with synergies.</summary>
    private static XorBids Bids(int goods, int count, Rng rng) =>
        new([
            .. Enumerable
                .Range(0, count)
                .Select(_ =>
                {
                    var start = rng.Below(goods);
                    var bundle = Bundle.Of(
                        Enumerable.Range(0, 2 + rng.Below(20)).Select(_ => (start + rng.Below(25)) % goods).Distinct()
                    );
                    return new Report(bundle, Math.Round(Math.Pow(bundle.Goods.Length, 1.1) * rng.Uniform(50, 150), 2));
                }),
        ]);
}

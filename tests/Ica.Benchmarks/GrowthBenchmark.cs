using Ica.Cli;
using Ica.Core.Models;

namespace Ica.Benchmarks;

/// <summary>Time and memory at ten times the usual bidders, goods and bids, each on a fresh replica.</summary>
internal static class GrowthBenchmark
{
    public static async Task RunAsync()
    {
        Measure.Row("Models", "Bidders", "Goods", "Bids each", "Seconds", "Peak resident MB", "End");
        foreach (var (bidders, goods, bids) in new[] { (10, 98, 0), (100, 98, 0), (10, 980, 0), (10, 98, 100), (100, 98, 100), (10, 980, 100), (10, 98, 1000), (200, 2000, 500) })
        {
            var rng = new Rng(1);
            var request = new V1.SolveRequest
            {
                Catalogue = Catalogue.Of(Enumerable.Repeat(1, goods)).ToMessage(),
                Bidders = { Enumerable.Range(0, bidders).Select(_ => new V1.ModelledBidder { Model = (bids == 0 ? Network(goods, rng) : (ValueModel)Bids(goods, bids, rng)).ToMessage() }) },
                Settings = new() { TimeLimit = new() { Seconds = 20 } },
            };
            using var server = await Server.StartAsync("0", ["--only", "solver"]);
            await using var connection = Connection.To(server.Address, null);
            await connection.Solver.SolveAsync(new(request) { Settings = new() { TimeLimit = new() { Nanos = 200_000_000 } } });
            var response = await connection.Solver.SolveAsync(request);
            var solution = response.Solutions[0];
            Measure.Row(bids == 0 ? "networks" : "XOR bids", bidders, goods, bids == 0 ? "" : bids, $"{response.Seconds:F3}", server.Memory().Peak >> 20,
                solution.Termination.Spelling() + (solution.Termination == V1.Termination.TimeLimit ? $", at {solution.Value / solution.Bound:P1} of the bound" : ""));
        }
    }

    private static Network Network(int goods, Rng rng) => new([.. new[] { (goods, 16), (16, 16), (16, 1) }.Select(shape =>
        new Layer([.. Enumerable.Range(0, shape.Item1 * shape.Item2).Select(_ => (float)rng.Uniform(-0.6, 1))], new float[shape.Item2], []))]);

    /// <summary>Bids on goods near each other, with synergies.</summary>
    private static XorBids Bids(int goods, int count, Rng rng) => new([.. Enumerable.Range(0, count).Select(_ =>
    {
        var start = rng.Below(goods);
        var bundle = Bundle.Of(Enumerable.Range(0, 2 + rng.Below(20)).Select(_ => (start + rng.Below(25)) % goods).Distinct());
        return new Report(bundle, Math.Round(Math.Pow(bundle.Goods.Length, 1.1) * rng.Uniform(50, 150), 2));
    })]);
}

using Ica.Benchmarks;

// Each benchmark compares its alternatives in one run, and prints Markdown for docs/performance.md.
var benchmarks = new Dictionary<string, Func<Task>>
{
    ["auction"] = AuctionBenchmark.RunAsync,
    ["mrvm"] = AuctionBenchmark.MrvmAsync,
    ["training"] = TrainingBenchmark.RunAsync,
    ["table"] = SolverBenchmarks.TableAsync,
    ["search"] = SolverBenchmarks.SearchAsync,
    ["load"] = LoadBenchmarks.TierAsync,
    ["soak"] = LoadBenchmarks.SoakAsync,
    ["growth"] = GrowthBenchmark.RunAsync,
    ["cancel"] = GrowthBenchmark.CancelAsync,
    ["bidders"] = BidderBenchmark.RunAsync,
};
if (args.Length == 0 || args.Except(benchmarks.Keys).Any())
{
    Console.Error.WriteLine($"Name one or more of: {string.Join(' ', benchmarks.Keys)}");
    return 2;
}

foreach (var name in args)
{
    Console.WriteLine($"## {name}");
    await benchmarks[name]();
}

return 0;

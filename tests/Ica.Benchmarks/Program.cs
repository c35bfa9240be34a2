using Ica.Benchmarks;

// Each benchmark compares its alternatives in one run, and prints Markdown for docs/performance.md.
var benchmarks = new Dictionary<string, Func<Task>>
{
    ["auction"] = AuctionBenchmark.RunAsync,
    ["mrvm"] = MrvmBenchmark.RunAsync,
    ["offers"] = OffersBenchmark.RunAsync,
    ["training"] = TrainingBenchmark.RunAsync,
    ["table"] = TableBenchmark.RunAsync,
    ["search"] = SearchBenchmark.RunAsync,
    ["load"] = LoadBenchmark.RunAsync,
    ["soak"] = SoakBenchmark.RunAsync,
    ["growth"] = GrowthBenchmark.RunAsync,
    ["cancel"] = CancelBenchmark.RunAsync,
    ["bidders"] = BidderBenchmark.RunAsync,
    ["pages"] = PagesBenchmark.RunAsync,
};

// These take the rest of the command line as their arguments.
var commands = new Dictionary<string, Func<string[], int>>
{
    ["settlement"] = SettlementCommand.Run,
    ["instances"] = InstanceFiles.Run,
};

if (args.Length > 0 && commands.TryGetValue(args[0], out var command))
{
    try
    {
        return command(args[1..]);
    }
    catch (InputException error)
    {
        Console.Error.WriteLine(error.Message);
        return 2;
    }
}

if (args.Length == 0 || args.Except(benchmarks.Keys).Any())
{
    Console.Error.WriteLine($"Name one or more of: {string.Join(' ', benchmarks.Keys)}");
    Console.Error.WriteLine("Or: settlement [PATH...] [--help], or: instances DIRECTORY SEED...");
    return 2;
}

foreach (var name in args)
{
    Console.WriteLine($"## {name}");
    await benchmarks[name]();
}

return 0;

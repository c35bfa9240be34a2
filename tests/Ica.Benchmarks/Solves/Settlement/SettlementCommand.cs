using System.CommandLine;

namespace Ica.Benchmarks;

/// <summary>The command line of <see cref="SettlementBenchmark"/>.</summary>
internal static class SettlementCommand
{
    private static readonly Argument<string[]> Paths = new("PATH")
    {
        Description = "Files of bids, or directories of them, to solve in place of the generated ones.",
    };

    private static readonly Option<string> Folder = new("--out")
    {
        Description = "Holds the generated instances, and the journal from which a later run resumes.",
        DefaultValueFactory = _ => Path.Combine(AppContext.BaseDirectory, "settlement"),
    };

    private static readonly Option<long> Seed = new("--seed")
    {
        Description = "Of the generated instances.",
        DefaultValueFactory = _ => Measure.FirstSeed,
    };

    private static readonly Option<int> Core = new("--core") { Description = "The processor core to run on." };

    private static readonly Option<bool> PeersOnly = new("--peers-only")
    {
        Description = "Fill the journal with the other solvers' runs, and stop.",
    };

    public static int Run(string[] arguments)
    {
        var command = new RootCommand("settlement: exact winner determination beside HiGHS, SCIP and CBC.")
        {
            Paths,
            Folder,
            Seed,
            Core,
            PeersOnly,
        };
        command.SetAction(RunAsync);
        return command.Parse(arguments).Invoke(new() { EnableDefaultExceptionHandler = false });
    }

    private static async Task<int> RunAsync(ParseResult line)
    {
        var folder = line.GetRequiredValue(Folder);
        var generated = InstanceFiles.Standard(line.GetValue(Seed)).Select(one => InstanceFiles.Write(one, folder));
        var named = line.GetValue(Paths) ?? [];
        var files = named.Length > 0 ? named.SelectMany(SettlementInstance.FilesAt) : generated;
        SettlementInstance[] instances = [.. files.Select(path => new SettlementInstance(path))];
        Require.That(instances.Length > 0, "PATH", "holds no files of bids");

        // Child processes inherit the core.
        await Cores.PinThisProcessAsync($"{line.GetValue(Core)}");
        using var benchmark = new SettlementBenchmark(folder);
        if (!line.GetValue(PeersOnly))
            return benchmark.Run(instances) ? 0 : 1;

        benchmark.RunPeers(instances);
        return 0;
    }
}

using System.Text.RegularExpressions;

namespace Ica.Benchmarks;

/// <summary>An open MIP solver's own program, run on our MPS export with one thread and no gap.</summary>
internal sealed class Peer
{
    private const string ModelFile = "{model}";
    private const string OptionsFile = "{options}";
    private const string Number = @"[-+]?\d[\d.]*(?:e[-+]?\d+)?";

    /// <summary>A row of the log has a letter or none, three counts, the share explored and the bound.</summary>
    private const string HighsRowUpToBound = @"^[ A-Za-z]+(?:\d\S* +){3}[\d.]+% +\S+";

    /// <summary>Time to print a result, for a peer that keeps to a limit on CPU time by itself.</summary>
    private const int SecondsToStop = 5;

    public static Peer[] All { get; } =
    [
        new()
        {
            Name = "HiGHS",
            Program = "highs",
            Arguments = ["--options_file", OptionsFile, ModelFile],
            Options = "threads=1\nmip_rel_gap=0\nmip_abs_gap=0\n",
            VersionArgument = "--version",
            ProofPattern = @"Status\s+Optimal",

            // Its own limit is on the clock. So it is stopped from outside, and its log gives the best total.
            CpuLimitSeconds = Attempt.LimitSeconds,
            TotalPattern = $@"(?m)(?:Primal bound|{HighsRowUpToBound}) +({Number})\s",
        },
        new()
        {
            Name = "SCIP",
            Program = "scip",
            Arguments = ["-s", OptionsFile, "-c", $"read {ModelFile} optimize quit"],
            Options = $"limits/gap = 0\ntiming/clocktype = 1\nlimits/time = {Attempt.LimitSeconds}\n",
            VersionArgument = "--version",
            ProofPattern = @"\[optimal solution found\]",
            TotalPattern = $@"Primal Bound\s+: ({Number}) \([1-9]",
        },
        new()
        {
            Name = "CBC",
            Program = "cbc",

            // It ignores the file's OBJSENSE.
            Arguments = [ModelFile, "max", "ratio", "0", "allow", "0", "sec", $"{Attempt.LimitSeconds}", "solve"],
            VersionArgument = "-quit",
            ProofPattern = "Result - Optimal solution found",
            TotalPattern = $@"Objective value:\s+({Number})",
        },
    ];

    public required string Name { get; init; }

    public required string Program { get; init; }

    public bool IsInstalled
    {
        get
        {
            var folders = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator);
            return folders.Any(folder => File.Exists(Path.Combine(folder, Program)));
        }
    }

    public string Version => field ??= ReadVersion();

    /// <summary>All that a measurement depends on, apart from the instance and the machine.</summary>
    public string Identity => $"{Name} {Version} {string.Join(' ', Arguments)} {Options} {TotalPattern}";

    private string[] Arguments { get; init; } = [];

    private string Options { get; init; } = "";

    private string VersionArgument { get; init; } = "";

    private string ProofPattern { get; init; } = "";

    /// <summary>The last match counts.</summary>
    private string TotalPattern { get; init; } = "";

    private int CpuLimitSeconds { get; init; } = Attempt.LimitSeconds + SecondsToStop;

    public Attempt Solve(SettlementInstance instance, string folder)
    {
        var modelPath = Path.Combine(folder, "model.mps");
        var optionsPath = Path.Combine(folder, "options.set");
        File.WriteAllText(modelPath, instance.Mps);
        File.WriteAllText(optionsPath, Options);

        var arguments = Arguments.Select(word => word.Replace(ModelFile, modelPath).Replace(OptionsFile, optionsPath));
        var run = ChildRun.Of([Program, .. arguments], CpuLimitSeconds);

        var isProven = Regex.IsMatch(run.Output, ProofPattern);
        if (!isProven && run.CpuSeconds < Attempt.LimitSeconds - 1)
            throw new InvalidOperationException($"{Name} gave up on {instance.Name}:\n{run.Output}");

        var totals = Regex.Matches(run.Output, TotalPattern).Select(match => double.Parse(match.Groups[1].Value));
        return new(totals.LastOrDefault(), isProven, run.CpuSeconds);
    }

    private string ReadVersion()
    {
        var banner = ChildRun.Of([Program, VersionArgument], Attempt.LimitSeconds).Output;
        return Regex.Match(banner, @"\d+\.\d+\.\d+").Value;
    }
}

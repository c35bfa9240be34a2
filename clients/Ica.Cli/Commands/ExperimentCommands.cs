using System.CommandLine;
using Ica.Cli.Experiments;
using Ica.Cli.Experiments.Results;
using Ica.Files;
using YamlDotNet.RepresentationModel;

namespace Ica.Cli.Commands;

/// <summary>The commands under `ica experiment`. They differ only in the study that they are for.</summary>
internal sealed class ExperimentCommands
{
    private const int DefaultRunsAtATimeOnServer = 16;
    private const int MostRunsAtATime = 1000;

    private static readonly string[] PredictionShorthands = ["domain", "variant", "learner", "hidden-layers", "epochs"];

    private readonly Terminal terminal;

    /// <summary>Null for the command that runs files of any study.</summary>
    private readonly string? studyName;

    private readonly Func<string[]> paths;
    private readonly Func<string?> seeds;
    private readonly Func<string?> selectionSeeds;
    private readonly Func<string?> folder;
    private readonly Func<bool> quick;
    private readonly Func<string[]?> grid;
    private readonly SimulationOptions simulation;
    private readonly Func<int?> parallel;
    private readonly Func<string?> publishedFile;
    private readonly Func<Dialect> dialect;
    private readonly ServerOptions server;

    private ExperimentCommands(LeafCommand command, string? studyName, Terminal terminal)
    {
        this.terminal = terminal;
        this.studyName = studyName;

        paths = command.Argument<string[]>(
            "FILE",
            "Experiment files, or folders of them. Options override what they say.",
            optional: studyName is not null
        );
        seeds = command.Option<string>("--seeds", "The seeds to report, such as 1-100.", "RANGE");
        selectionSeeds = command.Option<string>(
            "--selection-seeds",
            "Other seeds, on which the best point of the grid is chosen.",
            "RANGE"
        );
        folder = command.Option<string>("--out", "The folder for the results and the report.", "DIR", required: true);
        quick = command.Option<bool>("--quick", "Run the files' quick size.");
        grid = command.Option<string[]>(
            "--grid",
            "A setting and the values to try, such as queries=30,50. May be repeated.",
            "KEY=A,B"
        );
        simulation = new(command, domainRequired: false, studyName == "prediction" ? PredictionShorthands : []);
        parallel = command.Option<int?>(
            "--parallel",
            $"Runs at a time. Default: one per core, or {DefaultRunsAtATimeOnServer} with --server.",
            "N"
        );
        publishedFile = command.Option<string>(
            "--published",
            "A table of results by domain, mechanism, seed and efficiency, for paired tests.",
            "FILE"
        );
        dialect = DialectOptions.AddTo(command, terminal);
        server = ServerOptions.OrLocal(command);
    }

    public static Command Build(Terminal terminal)
    {
        var efficiency = new LeafCommand(
            "efficiency",
            "Compare auctions by efficiency and revenue.",
            "ica experiment efficiency --domain gsvm --grid learner=dnn,svr-quadratic --seeds 1-10 --out results/gsvm"
        );
        var prediction = new LeafCommand(
            "prediction",
            "Compare learners by prediction error.",
            "ica experiment prediction --domain lsvm --grid training_bundles=50,100 --seeds 1-10 --out results/lsvm"
        );
        var run = new LeafCommand(
            "run",
            "Run experiment files of any kind, into one report.",
            "ica experiment run experiments/paper --quick --out results/paper"
        );

        efficiency.Does(new ExperimentCommands(efficiency, "efficiency", terminal).RunAsync);
        prediction.Does(new ExperimentCommands(prediction, "prediction", terminal).RunAsync);
        run.Does(new ExperimentCommands(run, studyName: null, terminal).RunAsync);

        const string Description =
            "Run a grid of settings over a range of seeds. An interrupted experiment continues where it stopped.";
        return new("experiment", Description) { efficiency, prediction, run };
    }

    /// <summary>A folder without experiment files stands for itself, so that reading it gives the error.</summary>
    private static IEnumerable<string> FilesAt(string path) =>
        Directory.Exists(path)
            ? Directory.GetFiles(path, "*.yaml").Order(StringComparer.Ordinal).DefaultIfEmpty(path)
            : [path];

    private YamlMappingNode GridOf(string[] axes)
    {
        var mapping = new YamlMappingNode();
        var pairs = axes.Select(axis => SimulationOptions.Pair(axis, "--grid")).ToArray();
        foreach (var doubt in GridDoubts.RepeatedAxes(pairs))
            dialect().Warn($"--grid {doubt}");

        foreach (var (key, values) in pairs.DistinctBy(pair => pair.Key))
            mapping.Add(key, values);
        return mapping;
    }

    private async Task RunAsync(CancellationToken cancel)
    {
        var experiments = ReadExperiments();
        var runsAtATime = RunsAtATime();
        var published = publishedFile() is { } file ? new PublishedRuns(file, dialect()) : null;

        using var journal = new Journal(folder()!);
        await using var connection = await server.ConnectOrHostAsync();
        var runner = new ExperimentRunner(connection, journal, runsAtATime, terminal);

        var results = new List<ExperimentResult>();
        foreach (var experiment in experiments)
        {
            var series = await runner.RunAsync(experiment, cancel);
            var result = new ExperimentResult(experiment, series, ResultTables.Of(experiment, series, published));
            results.Add(result);
            Show(result);
        }

        ResultFiles.Write(folder()!, results);
        terminal.Say($"Report: {ResultFiles.ReportPath(folder()!)}");
    }

    private Experiment[] ReadExperiments()
    {
        string[] files = [.. paths().SelectMany(FilesAt)];
        if (files.Length == 0)
            return [ExperimentFromOptions()];

        Experiment[] experiments = [.. files.Select(ReadFile)];
        var areAllAllowed = studyName is null || experiments.All(experiment => experiment.Study.Name == studyName);
        Require.That(areAllAllowed, "kind", $"a file is not of the kind {studyName}; use `ica experiment run`");
        return experiments;
    }

    private Experiment ReadFile(string path) => Yaml.Read(path, root => ReadExperiment(root, path), dialect());

    private Experiment ExperimentFromOptions()
    {
        Require.That(
            studyName is not null,
            "FILE",
            "is required; without one, use `ica experiment efficiency` or `ica experiment prediction`"
        );
        return ReadExperiment(new YamlMappingNode { { "kind", studyName } }, path: null);
    }

    private Experiment ReadExperiment(YamlMappingNode file, string? path)
    {
        if (grid() is { Length: > 0 } axes)
            file.Children[new YamlScalarNode("grid")] = GridOf(axes);

        var overrides = new ExperimentOverrides
        {
            Quick = quick(),
            Warn = doubt => dialect().Warn(path is null ? doubt : $"{path}, {doubt}"),
            Values = new(Path.GetDirectoryName(path) ?? "", dialect()),
            Seeds = seeds(),
            SelectionSeeds = selectionSeeds(),
            Settings = [.. simulation.Given.Select(given => new YamlEntry(given.Key, given.Value))],
        };
        return ExperimentFile.Read(file, overrides);
    }

    private int RunsAtATime()
    {
        var byDefault = server.Server is null ? Environment.ProcessorCount : DefaultRunsAtATimeOnServer;
        return Require.InRange(parallel() ?? byDefault, 1, MostRunsAtATime, "--parallel");
    }

    private void Show(ExperimentResult result)
    {
        terminal.Line(result.Experiment.Title);
        foreach (var table in result.Tables)
        {
            terminal.Line(table.Caption);
            terminal.Table(table.Headers, table.Rows);
            terminal.Line();
        }
    }
}

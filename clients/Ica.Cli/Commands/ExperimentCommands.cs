using System.CommandLine;
using Ica.Cli.Experiments;
using Ica.Files;
using Ica.Reports;
using YamlDotNet.RepresentationModel;

namespace Ica.Cli.Commands;

internal static class ExperimentCommands
{
    public static Command Build(Terminal terminal) =>
        new(
            "experiment",
            "Run a grid of settings over a range of seeds. An interrupted experiment continues where it stopped."
        )
        {
            Build(
                terminal,
                "efficiency",
                new(
                    "efficiency",
                    "Compare auctions by efficiency and revenue.",
                    "ica experiment efficiency --domain gsvm --grid learner=dnn,svr-quadratic --seeds 1-10 --out results/gsvm"
                )
            ),
            Build(
                terminal,
                "prediction",
                new(
                    "prediction",
                    "Compare learners by prediction error.",
                    "ica experiment prediction --domain lsvm --grid training_bundles=50,100 --seeds 1-10 --out results/lsvm"
                )
            ),
            Build(
                terminal,
                null,
                new(
                    "run",
                    "Run experiment files of any kind, into one report.",
                    "ica experiment run experiments/paper --quick --out results/paper"
                )
            ),
        };

    private static LeafCommand Build(Terminal terminal, string? kind, LeafCommand command)
    {
        var paths = command.Argument<string[]>(
            "FILE",
            "Experiment files, or folders of them. Options override what they say.",
            optional: kind is not null
        );
        var seeds = command.Option<string>("--seeds", "The seeds to report, such as 1-100.", "RANGE");
        var selectionSeeds = command.Option<string>(
            "--selection-seeds",
            "Other seeds, on which the best point of the grid is chosen.",
            "RANGE"
        );
        var folder = command.Option<string>(
            "--out",
            "The folder for the results and the report.",
            "DIR",
            required: true
        );
        var quick = command.Option<bool>("--quick", "Run the files' quick size.");
        var grid = command.Option<string[]>(
            "--grid",
            "A setting and the values to try, such as queries=30,50. May be repeated.",
            "KEY=A,B"
        );
        var simulation = new SimulationOptions(
            command,
            domainRequired: false,
            kind == "prediction" ? ["domain", "variant", "learner", "hidden-layers", "epochs"] : []
        );
        var parallel = command.Option<int?>(
            "--parallel",
            "Runs at a time. Default: one per core, or 16 with --server.",
            "N"
        );
        var publishedFile = command.Option<string>(
            "--published",
            "A table of results by domain, mechanism, seed and efficiency, for paired tests.",
            "FILE"
        );
        var (dialect, server) = (DialectOptions.AddTo(command), ServerOptions.OrLocal(command));
        command.Does(async cancel =>
        {
            Require.That(
                kind is not null || paths().Length > 0,
                "FILE",
                "is required; without one, use `ica experiment efficiency` or `ica experiment prediction`"
            );
            string[] files =
            [
                .. paths()
                    .SelectMany(path =>
                        Directory.Exists(path)
                            ? Directory.GetFiles(path, "*.yaml").Order(StringComparer.Ordinal).DefaultIfEmpty(path)
                            : [path]
                    ),
            ];
            Experiment[] experiments =
                files.Length == 0
                    ? [Read(new() { { "kind", kind! } })]
                    : [.. files.Select(file => Yaml.Read(file, Read))];
            Require.That(
                kind is null || experiments.All(experiment => experiment.Kind.Name == kind),
                "kind",
                $"a file is not of the kind {kind}; use `ica experiment run`"
            );
            var width = Require.InRange(
                parallel() ?? (server.Server is null ? Environment.ProcessorCount : 16),
                1,
                1000,
                "--parallel"
            );

            var published = publishedFile() is { } table ? new PublishedRuns(table, dialect()) : null;
            using var journal = new Journal(folder()!);
            await using var connection = await server.ConnectOrHostAsync();
            var results = new List<(Experiment, Series[], TextTable[])>();
            foreach (var experiment in experiments)
            {
                var series = await new ExperimentRunner(connection, journal, width, terminal).RunAsync(
                    experiment,
                    cancel
                );
                TextTable[] tables =
                [
                    .. ResultTables
                        .Of(experiment, series)
                        .Append(published?.Compare(series))
                        .OfType<TextTable>()
                        .Where(shown => shown.Rows.Length > 0),
                ];
                results.Add((experiment, series, tables));
                terminal.Line(experiment.Title);
                foreach (var shown in tables)
                {
                    terminal.Line(shown.Caption);
                    terminal.Table(shown.Headers, shown.Rows);
                    terminal.Line();
                }
            }

            ResultFiles.Write(folder()!, results);
            terminal.Say($"Report: {Path.Combine(folder()!, "report.html")}");
        });
        return command;

        Experiment Read(YamlMappingNode file)
        {
            if (grid() is { Length: > 0 } axes)
                file.Children[new YamlScalarNode("grid")] = new YamlMappingNode(
                    axes.Select(axis => SimulationOptions.Pair(axis, "--grid"))
                        .DistinctBy(axis => axis.Key)
                        .Select(axis => KeyValuePair.Create<YamlNode, YamlNode>(axis.Key, axis.Value))
                );
            return Experiment.Read(file, quick(), seeds(), selectionSeeds(), [.. simulation.Given]);
        }
    }
}

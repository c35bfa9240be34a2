using Google.Protobuf;
using Ica.Files;
using YamlDotNet.RepresentationModel;

namespace Ica.Cli.Experiments;

/// <summary>A published mean, in the unit of its report column, with its standard error if known.</summary>
internal sealed record Figure(double Mean, double? Error);

/// <summary>One point of an arm's grid. <paramref name="Request"/> lacks only the seed.</summary>
internal sealed record Setting(string Label, IMessage Request);

/// <summary>One row of a results table or, with a grid and no selection, several.</summary>
internal sealed record Arm(string Name, Setting[] Settings, IReadOnlyDictionary<string, Figure> Published);

/// <summary>Arms to run on seeds. With selection seeds, each arm's best setting there is the only one run on <paramref name="Seeds"/>.</summary>
internal sealed record Experiment(string Title, Kind Kind, long[] Seeds, long[] SelectionSeeds, Arm[] Arms)
{
    private const int MostSeeds = 100_000;
    private const int MostSettings = 1000;

    /// <param name="overrides">Settings from the command line, which win over the file's.</param>
    public static Experiment Read(
        YamlMappingNode file,
        bool quick,
        string? seeds,
        string? selectionSeeds,
        (string Key, YamlNode Value)[] overrides
    )
    {
        var keys = Yaml.Keys(
            file,
            "",
            "format_version",
            "title",
            "kind",
            "seeds",
            "selection_seeds",
            "quick",
            "settings",
            "grid",
            "arms"
        );
        Yaml.RequireVersion(keys);
        var small = quick
            ? Yaml.Keys(keys.GetValueOrDefault("quick"), "quick", "seeds", "selection_seeds", "settings")
            : [];
        var kind = Kind.Named(keys.TryGetValue("kind", out var name) ? Yaml.Text(name, "kind") : "efficiency");
        var (test, selection) = (SeedsOf("seeds", seeds), SeedsOf("selection_seeds", selectionSeeds));
        Require.That(test.Length > 0, "seeds", "is required, such as 1-100");
        Require.That(
            !test.Intersect(selection).Any(),
            "selection_seeds",
            "must not overlap the seeds that are reported"
        );

        var arms = Yaml.Items(keys.GetValueOrDefault("arms"))
            .DefaultIfEmpty(new YamlMappingNode())
            .Select(node =>
            {
                var arm = Yaml.Keys(node, "arms", "name", "settings", "grid", "published");
                var fixedSettings = new[] { keys, arm, small }
                    .SelectMany(scope => Yaml.Entries(scope.GetValueOrDefault("settings"), "settings"))
                    .ToArray();
                var settings = Grid([
                        .. new[] { keys, arm }
                            .SelectMany(scope => Yaml.Entries(scope.GetValueOrDefault("grid"), "grid"))
                            .ExceptBy(overrides.Select(entry => Yaml.Fold(entry.Key)), axis => Yaml.Fold(axis.Key)),
                    ])
                    .Select(point =>
                    {
                        var request = kind.NewRequest();
                        foreach (var (key, value) in fixedSettings.Concat(point).Concat(overrides))
                            Shorthands.Apply(request, key, value);
                        return new Setting(
                            string.Join(", ", point.Select(entry => $"{entry.Key.Split('.')[^1]} {Show(entry.Value)}")),
                            request
                        );
                    });
                return new Arm(
                    arm.TryGetValue("name", out var label) ? Yaml.Text(label, "name") : "",
                    [.. settings],
                    Yaml.Entries(arm.GetValueOrDefault("published"), "published")
                        .ToDictionary(
                            entry =>
                                kind.Columns.FirstOrDefault(column =>
                                    Yaml.Fold(column.Metric) == Yaml.Fold(entry.Key)
                                )?.Metric
                                ?? throw Yaml.Error(
                                    entry.Value,
                                    entry.Key,
                                    "is not a column of this kind of experiment"
                                ),
                            entry =>
                                Yaml.Items(entry.Value)
                                    .Select(item =>
                                        double.TryParse(
                                            Yaml.Text(item, entry.Key),
                                            System.Globalization.NumberStyles.Float,
                                            null,
                                            out var number
                                        )
                                            ? number
                                            : double.NaN
                                    )
                                    .ToArray() switch
                                {
                                    [>= 0 and var mean] => new Figure(mean, null),
                                    [>= 0 and var mean, >= 0 and var error] => new Figure(mean, error),
                                    _ => throw Yaml.Error(
                                        entry.Value,
                                        entry.Key,
                                        "must be a number, or [mean, standard error]"
                                    ),
                                }
                        )
                );
            });
        return new(
            keys.TryGetValue("title", out var title) ? Yaml.Text(title, "title") : kind.Name,
            kind,
            test,
            selection,
            [.. arms]
        );

        long[] SeedsOf(string key, string? option) =>
            option is not null
                ? ParseSeeds(option, $"--{key.Replace('_', '-')}")
                :
                [
                    .. Yaml.Items(small.GetValueOrDefault(key) ?? keys.GetValueOrDefault(key))
                        .SelectMany(item => ParseSeeds(Yaml.Text(item, key), key))
                        .Distinct(),
                ];
    }

    /// <summary>Reads ranges and single seeds, such as 1-10,15.</summary>
    public static long[] ParseSeeds(string text, string field) =>
        [
            .. text.Replace('\u2013', '-')
                .Split(',', StringSplitOptions.TrimEntries)
                .SelectMany(part =>
                {
                    var ends = part.Split('-', StringSplitOptions.TrimEntries)
                        .Select(end => long.TryParse(end, out var seed) ? seed : -1)
                        .ToArray();
                    Require.That(
                        ends.Length <= 2 && ends[0] >= 0 && ends[^1] >= ends[0],
                        field,
                        $"{Require.Quote(part)} is not a seed or a range such as 1-100"
                    );
                    Require.AtMost(ends[^1] - ends[0], MostSeeds, field, "seeds");
                    return Enumerable.Range(0, (int)(ends[^1] - ends[0] + 1)).Select(offset => ends[0] + offset);
                })
                .Distinct(),
        ];

    private static IEnumerable<(string Key, YamlNode Value)[]> Grid((string Key, YamlNode Value)[] axes)
    {
        Require.That(
            axes.Aggregate(1.0, (size, axis) => size * Yaml.Items(axis.Value).Count) is >= 1 and <= MostSettings,
            "grid",
            $"must have from 1 to {MostSettings} points"
        );
        return axes.Aggregate(
            (IEnumerable<(string, YamlNode)[]>)
                [
                    [],
                ],
            (points, axis) =>
                points.SelectMany(point =>
                    Yaml.Items(axis.Value).Select(value => ((string, YamlNode)[])[.. point, (axis.Key, value)])
                )
        );
    }

    private static string Show(YamlNode value) =>
        value switch
        {
            YamlSequenceNode list => $"[{string.Join(',', list.Select(Show))}]",
            YamlMappingNode map => $"{{{string.Join(", ", map.Select(entry => $"{entry.Key}: {Show(entry.Value)}"))}}}",
            _ => value.ToString(),
        };
}

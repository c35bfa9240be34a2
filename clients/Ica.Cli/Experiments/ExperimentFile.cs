using Ica.Cli.Experiments.Studies;
using Ica.Files;
using YamlDotNet.RepresentationModel;

namespace Ica.Cli.Experiments;

/// <summary>What the command line says about an experiment, which wins over its file.</summary>
internal sealed record ExperimentOverrides
{
    /// <summary>Whether the file's `quick` section applies.</summary>
    public bool Quick { get; init; }

    public string? Seeds { get; init; }

    public string? SelectionSeeds { get; init; }

    public IReadOnlyList<YamlEntry> Settings { get; init; } = [];

    public ValuesSetting Values { get; init; } = new(Folder: "", new Dialect(default, null));

    /// <summary>Gets a sentence for each part of the file that has no effect.</summary>
    public Action<string> Warn { get; init; } = _ => { };
}

/// <summary>Reads an experiment from YAML.</summary>
internal sealed class ExperimentFile
{
    private static readonly string[] FileKeys =
    [
        "format_version",
        "title",
        "kind",
        "seeds",
        "selection_seeds",
        "quick",
        ValuesSetting.Key,
        "settings",
        "grid",
        "arms",
    ];
    private static readonly string[] QuickKeys = ["seeds", "selection_seeds", "settings"];
    private static readonly string[] ArmKeys = ["name", "settings", "grid", "published"];

    private readonly Dictionary<string, YamlNode> file;
    private readonly Dictionary<string, YamlNode> quick;
    private readonly ExperimentOverrides overrides;
    private readonly Study study;

    private ExperimentFile(YamlMappingNode root, ExperimentOverrides overrides)
    {
        this.overrides = overrides;
        file = Yaml.Keys(root, "", FileKeys);
        Yaml.RequireVersion(file.GetValueOrDefault("format_version"));

        quick = overrides.Quick ? Yaml.Keys(file.GetValueOrDefault("quick"), "quick", QuickKeys) : [];
        study = Study.Named(TextIn(file, "kind") ?? "efficiency");
    }

    public static Experiment Read(YamlMappingNode root, ExperimentOverrides overrides) =>
        new ExperimentFile(root, overrides).Read();

    private static string? TextIn(Dictionary<string, YamlNode> section, string key) =>
        section.TryGetValue(key, out var node) ? Yaml.Text(node, key) : null;

    private static IEnumerable<YamlEntry> EntriesIn(Dictionary<string, YamlNode> section, string key) =>
        Yaml.Entries(section.GetValueOrDefault(key), key);

    private static YamlEntry[] SettingsIn(Dictionary<string, YamlNode> section)
    {
        YamlEntry[] settings = [.. EntriesIn(section, "settings")];
        Yaml.RequireNoConflict(settings.SelectMany(Shorthands.FieldsSetBy), Yaml.Fold);
        return settings;
    }

    private static string FieldOf(YamlEntry entry) => Yaml.Fold(Shorthands.PathOf(entry.Key));

    private static PublishedMean ReadMean(YamlEntry entry)
    {
        double?[] numbers = [.. Yaml.Items(entry.Value).Select(item => NumberText.Plain(Yaml.Text(item, entry.Key)))];
        return numbers switch
        {
            [>= 0 and var mean] => new(mean, StandardError: null),
            [>= 0 and var mean, >= 0 and var error] => new(mean, error),
            _ => throw Yaml.Error(entry.Value, entry.Key, "must be a number, or [mean, standard error]"),
        };
    }

    private Experiment Read()
    {
        var seeds = ReadSeeds("seeds", "--seeds", overrides.Seeds);
        var selectionSeeds = ReadSeeds("selection_seeds", "--selection-seeds", overrides.SelectionSeeds);
        Require.That(seeds.Length > 0, "seeds", "is required, such as 1-100");
        var overlap = seeds.Intersect(selectionSeeds);
        Require.That(!overlap.Any(), "selection_seeds", "must not overlap the seeds that are reported");

        var title = TextIn(file, "title") ?? study.Name;
        var arms = Yaml.Items(file.GetValueOrDefault("arms")).DefaultIfEmpty(new YamlMappingNode());
        return new(title, study, seeds, selectionSeeds, [.. arms.Select(ReadArm)]);
    }

    private long[] ReadSeeds(string key, string option, string? optionValue)
    {
        if (optionValue is not null)
            return SeedRanges.Parse(optionValue, option);

        var ranges = Yaml.Items(quick.GetValueOrDefault(key) ?? file.GetValueOrDefault(key));
        var seeds = ranges.SelectMany(range => SeedRanges.Parse(Yaml.Text(range, key), key));
        return [.. seeds.Distinct()];
    }

    private Arm ReadArm(YamlNode node)
    {
        var arm = Yaml.Keys(node, "arms", ArmKeys);
        YamlEntry[] fixedEntries =
        [
            .. file.Where(entry => entry.Key == ValuesSetting.Key)
                .Select(entry => new YamlEntry(entry.Key, entry.Value)),
            .. SettingsIn(file),
            .. SettingsIn(arm),
            .. SettingsIn(quick),
        ];
        var points = Grid.Points(AxesOf(arm));
        foreach (var doubt in GridDoubts.OverriddenSettings(SettingsIn(arm), points))
            overrides.Warn(doubt);

        var name = TextIn(arm, "name") ?? "";
        Setting[] settings = [.. points.Select(point => SettingAt(point, fixedEntries))];
        return new(name, settings, ReadPublished(arm));
    }

    private Dictionary<string, PublishedMean> ReadPublished(Dictionary<string, YamlNode> arm)
    {
        YamlEntry[] entries = [.. EntriesIn(arm, "published")];
        Yaml.RequireNoConflict(entries, Yaml.Fold);
        return entries.DistinctBy(MetricOf).ToDictionary(MetricOf, ReadMean);
    }

    /// <summary>The file's axes and the arm's, but for those that the command line fixes.</summary>
    private YamlEntry[] AxesOf(Dictionary<string, YamlNode> arm)
    {
        YamlEntry[] axes = [.. EntriesIn(file, "grid"), .. EntriesIn(arm, "grid")];
        foreach (var doubt in GridDoubts.RepeatedAxes(axes))
            overrides.Warn(doubt);

        return [.. axes.ExceptBy(overrides.Settings.Select(FieldOf), FieldOf)];
    }

    private Setting SettingAt(YamlEntry[] point, YamlEntry[] fixedEntries)
    {
        // A later entry wins over an earlier one.
        var request = study.NewRequest();
        foreach (var (key, value) in fixedEntries.Concat(point).Concat(overrides.Settings))
        {
            if (Yaml.IsSameKey(key, ValuesSetting.Key))
                overrides.Values.Read(value).ApplyTo(Study.InstanceOf(request));
            else
                Shorthands.Apply(request, key, value);
        }

        return new(Grid.Label(point), request);
    }

    private string MetricOf(YamlEntry entry)
    {
        var column = study.Columns.FirstOrDefault(column => Yaml.IsSameKey(column.Metric, entry.Key));
        return column?.Metric ?? throw Yaml.Error(entry.Value, entry.Key, "is not a column of this kind of experiment");
    }
}

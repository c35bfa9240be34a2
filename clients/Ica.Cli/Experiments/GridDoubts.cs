using Ica.Files;

namespace Ica.Cli.Experiments;

/// <summary>Finds what an arm asks for in vain, because an axis of the grid sets the same field.</summary>
internal static class GridDoubts
{
    public static IEnumerable<string> OverriddenSettings(IEnumerable<YamlEntry> settings, List<YamlEntry[]> points)
    {
        var varied = points.SelectMany(point => point).SelectMany(Shorthands.FieldsSetBy);
        var variedFields = varied.Select(field => Yaml.Fold(field.Key)).ToHashSet();
        return settings
            .Where(setting => Shorthands.FieldsSetBy(setting).Any(field => variedFields.Contains(Yaml.Fold(field.Key))))
            .Select(setting => Doubt(setting, "the grid overrides this setting of the arm"));
    }

    /// <summary>Of two axes with one key, the first counts.</summary>
    public static IEnumerable<string> RepeatedAxes(IEnumerable<YamlEntry> axes) =>
        axes.GroupBy(axis => Yaml.Fold(Shorthands.PathOf(axis.Key)))
            .SelectMany(sameField => sameField.Skip(1))
            .Select(axis => Doubt(axis, "this axis is left out, since an earlier one varies the same setting"));

    private static string Doubt(YamlEntry entry, string reason) =>
        $"{Yaml.Place(entry.Value, entry.Key)}: {reason}; remove one of the two";
}

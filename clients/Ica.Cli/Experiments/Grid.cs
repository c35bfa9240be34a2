using Ica.Files;
using YamlDotNet.RepresentationModel;

namespace Ica.Cli.Experiments;

/// <summary>An axis is a key with a list of values. A point has one value for each key.</summary>
internal static class Grid
{
    private const int MostPoints = 1000;

    /// <summary>Every combination of the axes' values. The last axis changes fastest.</summary>
    public static List<YamlEntry[]> Points(YamlEntry[] axes)
    {
        // A double, because the product of a few long axes overflows an integer.
        var count = axes.Aggregate(1.0, (product, axis) => product * ValuesOf(axis).Count);
        Require.That(count is >= 1 and <= MostPoints, "grid", $"must have from 1 to {MostPoints} points");

        List<YamlEntry[]> points = [Array.Empty<YamlEntry>()];
        foreach (var axis in axes)
            points = [.. points.SelectMany(point => Extend(point, axis))];
        return points;
    }

    /// <summary>A point as it was written, such as "queries 30, hidden_layers [8,4]".</summary>
    public static string Label(YamlEntry[] point) => string.Join(", ", point.Select(LabelOf));

    private static IList<YamlNode> ValuesOf(YamlEntry axis) => TypedList.Items(axis.Value, axis.Key);

    private static IEnumerable<YamlEntry[]> Extend(YamlEntry[] point, YamlEntry axis)
    {
        foreach (var value in ValuesOf(axis))
            yield return [.. point, new(axis.Key, value)];
    }

    private static string LabelOf(YamlEntry coordinate)
    {
        var fieldName = coordinate.Key.Split('.')[^1];
        return $"{fieldName} {Show(coordinate.Value)}";
    }

    private static string Show(YamlNode value)
    {
        if (value is YamlSequenceNode list)
            return "[" + string.Join(',', list.Select(Show)) + "]";
        if (value is not YamlMappingNode map)
            return value.ToString();

        var entries = map.Select(entry => $"{entry.Key}: {Show(entry.Value)}");
        return "{" + string.Join(", ", entries) + "}";
    }
}

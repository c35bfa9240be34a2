using YamlDotNet.RepresentationModel;

namespace Ica.Files;

/// <summary>
/// YAML 1.1's merge key, which copies the entries of other mappings. A mapping's own keys win, and then the earlier
/// of the merged ones. YamlDotNet's MergingParser refuses such overrides, and any large file.
/// </summary>
internal static class MergeKeys
{
    public const string Key = "<<";

    /// <summary>Replaces every merge key in the tree by the entries that it stands for.</summary>
    public static void Resolve(YamlNode node, string source)
    {
        if (node is YamlSequenceNode list)
        {
            foreach (var item in list)
                Resolve(item, source);
        }
        else if (node is YamlMappingNode mapping)
        {
            foreach (var (_, value) in mapping)
                Resolve(value, source);
            Merge(mapping, source);
        }
    }

    private static void Merge(YamlMappingNode mapping, string source)
    {
        if (!mapping.Children.Keys.Any(IsMergeKey))
            return;

        // Merged entries take the place of their merge key, since the order of a grid's axes matters.
        var takenKeys = mapping.Children.Keys.Select(Spelling).ToHashSet();
        var entries = new List<KeyValuePair<YamlNode, YamlNode>>();
        foreach (var entry in mapping)
        {
            if (IsMergeKey(entry.Key))
                entries.AddRange(Inherited(entry.Value, takenKeys, source));
            else
                entries.Add(entry);
        }

        mapping.Children.Clear();
        foreach (var (key, value) in entries)
            mapping.Add(key, value);
    }

    private static List<KeyValuePair<YamlNode, YamlNode>> Inherited(
        YamlNode merged,
        HashSet<string> takenKeys,
        string source
    )
    {
        var offered = Yaml.Items(merged).SelectMany(node => AsMapping(node, source));
        return [.. offered.Where(entry => takenKeys.Add(Spelling(entry.Key)))];
    }

    private static string Spelling(YamlNode key) => Yaml.Fold(key.ToString());

    private static bool IsMergeKey(YamlNode key) => key is YamlScalarNode { Value: Key };

    private static YamlMappingNode AsMapping(YamlNode merged, string source) =>
        merged as YamlMappingNode
        ?? throw new InputException($"{source}, line {merged.Start.Line}", $"{Key} can only merge keys and values");
}

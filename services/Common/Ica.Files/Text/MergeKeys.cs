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
        var merges = mapping.Where(entry => IsMergeKey(entry.Key)).ToArray();
        if (merges.Length == 0)
            return;

        var own = mapping.Where(entry => !IsMergeKey(entry.Key));
        var inherited = merges.SelectMany(merge => Yaml.Items(merge.Value)).SelectMany(node => AsMapping(node, source));
        var entries = own.Concat(inherited).DistinctBy(entry => Yaml.Fold(entry.Key.ToString())).ToArray();

        mapping.Children.Clear();
        foreach (var (key, value) in entries)
            mapping.Add(key, value);
    }

    private static bool IsMergeKey(YamlNode key) => key is YamlScalarNode { Value: Key };

    private static YamlMappingNode AsMapping(YamlNode merged, string source) =>
        merged as YamlMappingNode
        ?? throw new InputException($"{source}, line {merged.Start.Line}", $"{Key} can only merge keys and values");
}

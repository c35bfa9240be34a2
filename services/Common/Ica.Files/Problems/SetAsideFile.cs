using YamlDotNet.RepresentationModel;

namespace Ica.Files;

/// <summary>A file with only the `set_asides` of an auction file, for bids that are solved on their own.</summary>
internal static class SetAsideFile
{
    private const string Key = "set_asides";

    public static IEnumerable<V1.SetAside> Read(string path, Dialect dialect) => Yaml.Read(path, ReadList, dialect);

    private static IEnumerable<V1.SetAside> ReadList(YamlMappingNode root)
    {
        var holder = new V1.SolveRequest();
        foreach (var list in Yaml.Keys(root, "", Key).Values)
            MessageBinder.Set(holder, Key, list);

        Require.That(holder.SetAsides.Count > 0, Key, "must list at least one set-aside");
        return holder.SetAsides;
    }
}

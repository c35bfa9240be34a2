using Ica.Files;
using YamlDotNet.RepresentationModel;

namespace Ica.Cli.Experiments;

/// <summary>Reads an experiment's `values`: the path of a bid file, or that of a bid table and its catalogue.</summary>
/// <param name="Folder">Where a relative path is looked for first. The current folder comes second.</param>
internal sealed record ValuesSetting(string Folder, Dialect Dialect)
{
    public const string Key = "values";

    public ValuesFile Read(YamlNode node)
    {
        if (node is not YamlMappingNode)
            return new(PathIn(node), CataloguePath: null, Dialect);

        var keys = Yaml.Keys(node, Key, ["file", "catalogue"]);
        if (!keys.TryGetValue("file", out var file))
            throw Yaml.Error(node, Key, "needs a file");

        var catalogue = keys.TryGetValue("catalogue", out var table) ? PathIn(table) : null;
        return new(PathIn(file), catalogue, Dialect);
    }

    private string PathIn(YamlNode node)
    {
        var written = Yaml.Text(node, Key);
        var besideFile = Path.Combine(Folder, written);
        return File.Exists(besideFile) ? besideFile : written;
    }
}

using YamlDotNet.RepresentationModel;

namespace Ica.Files;

/// <summary>An auction as YAML or JSON: the fields of AuctionSpec, with `goods` listed or naming a table.</summary>
internal static class AuctionFile
{
    public static V1.AuctionSpec Read(string path, Dialect dialect) =>
        Yaml.Read(path, root => ReadSpec(root, path, dialect), dialect.Encoding);

    private static V1.AuctionSpec ReadSpec(YamlMappingNode root, string path, Dialect dialect)
    {
        var spec = new V1.AuctionSpec();
        foreach (var (key, value) in Yaml.Entries(root, ""))
        {
            var couldNameFile = value is YamlScalarNode && !Yaml.IsNull(value);
            switch (Yaml.Fold(key))
            {
                case "formatversion":
                    Yaml.RequireVersion(value);
                    break;
                case "goods" or "catalogue" when couldNameFile:
                    var cataloguePath = Beside(path, Yaml.Text(value, key));
                    spec.Catalogue = CatalogueFile.Read(cataloguePath, dialect);
                    break;
                case "goods":
                    spec.Catalogue ??= new();
                    MessageBinder.Set(spec.Catalogue, "goods", value);
                    break;
                default:
                    Shorthands.Apply(spec, key, value);
                    break;
            }
        }

        return spec;
    }

    /// <summary>Follows a path from the auction file's folder. It may have been written on Windows.</summary>
    private static string Beside(string auctionPath, string relativePath)
    {
        var folder = Path.GetDirectoryName(auctionPath) ?? "";
        return Path.Combine(folder, relativePath.Replace('\\', '/'));
    }
}

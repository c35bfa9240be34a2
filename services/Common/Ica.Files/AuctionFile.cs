using YamlDotNet.RepresentationModel;

namespace Ica.Files;

/// <summary>An auction as YAML or JSON: the fields of AuctionSpec, with `goods` either listed or naming a catalogue table.</summary>
internal static class AuctionFile
{
    public static V1.AuctionSpec Read(string path, Dialect dialect) =>
        Yaml.Read(
            path,
            root =>
            {
                var spec = new V1.AuctionSpec();
                foreach (var (key, value) in Yaml.Entries(root, ""))
                {
                    switch (Yaml.Fold(key))
                    {
                        case "formatversion":
                            Yaml.RequireVersion(new Dictionary<string, YamlNode> { ["format_version"] = value });
                            break;
                        case "goods" or "catalogue" when value is YamlScalarNode && !Yaml.IsNull(value):
                            spec.Catalogue = CatalogueFile.Read(
                                Path.Combine(
                                    Path.GetDirectoryName(path) ?? "",
                                    Yaml.Text(value, key).Replace('\\', '/')
                                ),
                                dialect
                            );
                            break;
                        case "goods":
                            MessageBinder.Set(spec.Catalogue ??= new(), "goods", value);
                            break;
                        default:
                            Shorthands.Apply(spec, key, value);
                            break;
                    }
                }

                return spec;
            },
            dialect.Encoding
        );
}

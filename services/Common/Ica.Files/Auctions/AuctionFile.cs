using YamlDotNet.RepresentationModel;

namespace Ica.Files;

/// <summary>An auction as YAML or JSON: the fields of AuctionSpec, with `goods` listed or naming a table.</summary>
internal static class AuctionFile
{
    /// <summary>A smaller number without a unit more likely means minutes, hours or days.</summary>
    private const int FewestBareSeconds = 300;

    public static V1.AuctionSpec Read(string path, Dialect dialect)
    {
        var spec = Yaml.Read(path, root => ReadSpec(root, path, dialect, value => TableNamedBy(value, path)), dialect);
        foreach (var doubt in TypedNames.Doubts(spec).Concat(DoubtsAboutLimits(spec)))
            dialect.Warn($"{path}, {doubt}");
        return spec;
    }

    /// <summary>Some of an auction's settings, from a text that may come from anyone. It can name no file.</summary>
    public static V1.AuctionSpec ReadSettings(string text, string source, Dialect dialect)
    {
        var spec = Yaml.ReadText(text, source, root => ReadSpec(root, source, dialect, RefuseTable), dialect);
        foreach (var doubt in DoubtsAboutLimits(spec))
            dialect.Warn($"{source}, {doubt}");
        return spec;
    }

    /// <param name="tableNamedBy">Gives the path of the table that a value of `goods` names, or null.</param>
    private static V1.AuctionSpec ReadSpec(
        YamlMappingNode root,
        string source,
        Dialect dialect,
        Func<YamlNode, string?> tableNamedBy
    )
    {
        TypedAmounts.Rewrite(root, source, dialect);
        YamlEntry[] entries = [.. Yaml.Entries(root, "")];
        Yaml.RequireNoConflict(entries.SelectMany(Shorthands.FieldsSetBy), SameForGoodsAndCatalogue);

        var spec = new V1.AuctionSpec();

        // The direction and the activity rule say how a table of goods is read.
        foreach (
            var (key, value) in entries.OrderBy(entry => Yaml.Fold(entry.Key) is not ("direction" or "activityrule"))
        )
        {
            switch (Yaml.Fold(key))
            {
                case "formatversion":
                    Yaml.RequireVersion(value);
                    break;
                case "goods" or "catalogue" when tableNamedBy(value) is { } path:
                    spec.Catalogue = CatalogueFile.ReadFor(spec, TextFile.ReadBytes(path), path, dialect);
                    break;
                case "goods":
                    spec.Catalogue ??= new();
                    MessageBinder.Set(spec.Catalogue, "goods", value);
                    break;
                case "roundlength":
                    CheckUnit(key, value, doubt => dialect.Warn($"{source}, {doubt}"));
                    Shorthands.Apply(spec, key, value);
                    break;
                default:
                    Shorthands.Apply(spec, key, value);
                    break;
            }
        }

        TypedNames.SplitLists(spec);
        return spec;
    }

    private static string? RefuseTable(YamlNode value) =>
        value is YamlScalarNode { Value: { } name } && HasTableExtension(name)
            ? throw Yaml.Error(value, "goods", "cannot name a file here; remove this line, and upload the file")
            : null;

    private static bool HasTableExtension(string path) =>
        Path.GetExtension(path).ToLowerInvariant() is ".csv" or ".tsv" or ".txt" or ".xlsx" or ".xls";

    /// <summary>A limit without max_units is a limit of 0.</summary>
    private static IEnumerable<string> DoubtsAboutLimits(V1.AuctionSpec spec) =>
        spec
            .Limits.Index()
            .Where(limit => limit.Item.MaxUnits == 0)
            .Select(limit => $"limits[{limit.Index}]: lets no bidder win any of its goods; give max_units above 0");

    private static string SameForGoodsAndCatalogue(string field) =>
        Yaml.Fold(field) is "catalogue" or "catalogue.goods" ? "goods" : Yaml.Fold(field);

    /// <summary>Null if the value lists the goods itself, as `North, South` does unless a file has that name.</summary>
    private static string? TableNamedBy(YamlNode value, string auctionPath)
    {
        if (value is not YamlScalarNode || Yaml.IsNull(value))
            return null;

        var path = Beside(auctionPath, Yaml.Text(value, "goods"));
        if (HasTableExtension(path) || Path.Exists(path))
            return path;
        if (TypedList.Items(value, "goods").Count > 1)
            return null;

        throw Yaml.Error(value, "goods", $"there is no such file as {path}; list goods as [North, South]");
    }

    private static void CheckUnit(string key, YamlNode length, Action<string> warn)
    {
        if (length is not YamlScalarNode { Value: { } text } || NumberText.Real(text) is not { } number)
            return;

        if (number < FewestBareSeconds)
            throw Yaml.Error(length, key, $"needs a unit: write {number}s, {number}m, {number}h or {number}d");

        warn($"{Yaml.Place(length, key)}: {number} has no unit and is read as seconds; write {number}s or {number}m");
    }

    /// <summary>Follows a path from the auction file's folder. It may have been written on Windows.</summary>
    private static string Beside(string auctionPath, string relativePath)
    {
        var folder = Path.GetDirectoryName(auctionPath) ?? "";
        return Path.Combine(folder, relativePath.Replace('\\', '/'));
    }
}

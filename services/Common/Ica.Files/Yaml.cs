using YamlDotNet.Core;
using YamlDotNet.RepresentationModel;

namespace Ica.Files;

/// <summary>Reads YAML, and JSON as a part of it, with errors that name the line.</summary>
internal static class Yaml
{
    /// <summary>Reads a file of keys and values, and names the file in any error.</summary>
    public static T Read<T>(string path, Func<YamlMappingNode, T> read, string? codePage = null)
    {
        var root =
            Parse(TextFile.Read(path, codePage).Replace('\u00A0', ' '), path) as YamlMappingNode
            ?? throw new InputException(path, "must hold keys and values");
        try
        {
            return read(root);
        }
        catch (InputException e) when (!e.Field.StartsWith(path, StringComparison.Ordinal))
        {
            throw new InputException($"{path}, {e.Field}", e.Reason);
        }
    }

    /// <summary>A file that names no version is of the first.</summary>
    public static void RequireVersion(IReadOnlyDictionary<string, YamlNode> keys) =>
        Require.That(
            !keys.TryGetValue("format_version", out var version) || Text(version, "format_version") is "1" or "1.0",
            "format_version",
            "this release reads only version 1"
        );

    public static YamlNode Parse(string text, string source)
    {
        try
        {
            // JSON may be indented with tabs, which YAML forbids.
            if (text.TrimStart().StartsWith('{'))
                text = text.Replace('\t', ' ');
            var (parser, depth) = (new Parser(new StringReader(text)), 0);
            while (parser.MoveNext())
                Require.That((depth += parser.Current!.NestingIncrease) < 32, source, "is nested too deeply");
            var stream = new YamlStream();
            stream.Load(new MergingParser(new Parser(new StringReader(text))));
            YamlNode[] roots = [.. stream.Documents.Select(document => document.RootNode).Where(root => !IsNull(root))];
            Require.That(roots.Length <= 1, source, "holds more than one document");
            return roots.FirstOrDefault() ?? new YamlScalarNode("");
        }
        catch (Exception e) when (e is YamlException or InvalidOperationException or ArgumentException)
        {
            throw new InputException(
                e is YamlException { Start.Line: var line } ? $"{source}, line {line}" : source,
                $"is not valid YAML or JSON: {e.Message}"
            );
        }
    }

    /// <summary>A key without its case and separators, so that max_units, maxUnits and "Max units" are one.</summary>
    public static string Fold(string key) =>
        string.Concat(key.Where(c => c is not ('_' or '-') && !char.IsWhiteSpace(c))).ToLowerInvariant();

    public static bool IsNull(YamlNode node) =>
        node
            is YamlScalarNode
            {
                Style: ScalarStyle.Plain or ScalarStyle.Any,
                Value: "" or "~" or "null" or "Null" or "NULL"
            };

    public static InputException Error(YamlNode node, string path, string reason) =>
        new(node.Start.Line > 1 ? $"line {node.Start.Line}, {path}" : path, reason);

    public static string Text(YamlNode node, string path) =>
        (node as YamlScalarNode)?.Value?.Trim().Normalize() ?? throw Error(node, path, "must be a single value");

    public static IEnumerable<(string Key, YamlNode Value)> Entries(YamlNode? node, string path) =>
        node switch
        {
            YamlMappingNode map => map.Children.Select(entry => (Text(entry.Key, path), entry.Value)),
            _ => node is null || IsNull(node) ? [] : throw Error(node, path, "must hold keys and values"),
        };

    /// <summary>A list's items. A single value counts as a list of one.</summary>
    public static IList<YamlNode> Items(YamlNode? node) =>
        node is YamlSequenceNode list ? list.Children
        : node is null || IsNull(node) ? []
        : [node];

    /// <summary>The values of known keys. Any other key is an error, since it is most likely misspelt.</summary>
    public static Dictionary<string, YamlNode> Keys(YamlNode? node, string path, params string[] known) =>
        Entries(node, path)
            .DistinctBy(entry => Fold(entry.Key))
            .ToDictionary(
                entry =>
                    known.FirstOrDefault(key => Fold(key) == Fold(entry.Key))
                    ?? throw Error(entry.Value, entry.Key, $"is not one of the keys {string.Join(", ", known)}"),
                entry => entry.Value
            );
}

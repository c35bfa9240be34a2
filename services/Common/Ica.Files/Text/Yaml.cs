using YamlDotNet.Core;
using YamlDotNet.RepresentationModel;

namespace Ica.Files;

/// <summary>A key with its value.</summary>
internal readonly record struct YamlEntry(string Key, YamlNode Value);

/// <summary>Reads YAML, and JSON as a part of it, with errors that name the line.</summary>
internal static class Yaml
{
    private const int NestingLimit = 32;
    private const char NoBreakSpace = '\u00A0';

    /// <summary>Reads a file of keys and values, and names the file in any error.</summary>
    public static T Read<T>(string path, Func<YamlMappingNode, T> read, string? codePage = null)
    {
        var text = TextFile.Read(path, codePage).Replace(NoBreakSpace, ' ');
        if (Parse(text, path) is not YamlMappingNode root)
            throw new InputException(path, "must hold keys and values");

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
    public static void RequireVersion(YamlNode? version)
    {
        var isFirst = version is null || Text(version, "format_version") is "1" or "1.0";
        Require.That(isFirst, "format_version", "this release reads only version 1");
    }

    public static YamlNode Parse(string text, string source)
    {
        // JSON may be indented with tabs, which YAML forbids.
        if (text.TrimStart().StartsWith('{'))
            text = text.Replace('\t', ' ');

        try
        {
            RequireShallow(text, source);
            return OnlyDocument(text, source);
        }
        catch (Exception e) when (e is YamlException or InvalidOperationException or ArgumentException)
        {
            var place = e is YamlException { Start.Line: var line } ? $"{source}, line {line}" : source;
            throw new InputException(place, $"is not valid YAML or JSON: {e.Message}");
        }
    }

    /// <summary>A key without its case and separators, so that max_units, maxUnits and "Max units" are one.</summary>
    public static string Fold(string key) => string.Concat(key.Where(IsNotSeparator)).ToLowerInvariant();

    public static bool IsSameKey(string first, string second) => Fold(first) == Fold(second);

    public static bool IsNull(YamlNode node) =>
        node is YamlScalarNode { Style: ScalarStyle.Plain or ScalarStyle.Any } unquoted
        && unquoted.Value is "" or "~" or "null" or "Null" or "NULL";

    /// <summary>The path, with the line unless it is the first, which is all that an option has.</summary>
    public static string Place(YamlNode node, string path) =>
        node.Start.Line > 1 ? $"line {node.Start.Line}, {path}" : path;

    public static InputException Error(YamlNode node, string path, string reason) => new(Place(node, path), reason);

    public static string Text(YamlNode node, string path)
    {
        if (node is not YamlScalarNode { Value: { } text })
            throw Error(node, path, "must be a single value");

        return text.Trim().Normalize();
    }

    public static IEnumerable<YamlEntry> Entries(YamlNode? node, string path)
    {
        if (node is null || IsNull(node))
            return [];
        if (node is not YamlMappingNode map)
            throw Error(node, path, "must hold keys and values");

        return map.Children.Select(child => new YamlEntry(Text(child.Key, path), child.Value));
    }

    /// <summary>A list's items. A single value counts as a list of one.</summary>
    public static IList<YamlNode> Items(YamlNode? node)
    {
        if (node is null || IsNull(node))
            return [];

        return node is YamlSequenceNode list ? list.Children : [node];
    }

    /// <summary>The values of known keys. Any other key is an error, since it is most likely misspelt.</summary>
    public static Dictionary<string, YamlNode> Keys(YamlNode? node, string path, params string[] known)
    {
        var values = new Dictionary<string, YamlNode>();
        foreach (var (written, value) in Entries(node, path))
        {
            var key = known.FirstOrDefault(candidate => IsSameKey(candidate, written));
            if (key is null)
                throw Error(value, written, $"is not one of the keys {string.Join(", ", known)}");

            values.TryAdd(key, value);
        }

        return values;
    }

    private static bool IsNotSeparator(char symbol) => symbol is not ('_' or '-') && !char.IsWhiteSpace(symbol);

    /// <summary>Loading is recursive, so deep nesting would overflow the stack.</summary>
    private static void RequireShallow(string text, string source)
    {
        var parser = new Parser(new StringReader(text));
        var depth = 0;
        while (parser.MoveNext())
        {
            depth += parser.Current!.NestingIncrease;
            Require.That(depth < NestingLimit, source, "is nested too deeply");
        }
    }

    private static YamlNode OnlyDocument(string text, string source)
    {
        var stream = new YamlStream();
        stream.Load(new MergingParser(new Parser(new StringReader(text))));

        YamlNode[] roots = [.. stream.Documents.Select(document => document.RootNode).Where(root => !IsNull(root))];
        Require.That(roots.Length <= 1, source, "holds more than one document");
        return roots.FirstOrDefault() ?? new YamlScalarNode("");
    }
}

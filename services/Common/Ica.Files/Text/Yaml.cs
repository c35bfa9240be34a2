using System.Text.RegularExpressions;
using YamlDotNet.Core;
using YamlDotNet.RepresentationModel;

namespace Ica.Files;

/// <summary>A key with its value.</summary>
internal readonly record struct YamlEntry(string Key, YamlNode Value);

/// <summary>Reads YAML, and JSON as a part of it, with errors that name the line.</summary>
internal static partial class Yaml
{
    private const char NoBreakSpace = '\u00A0';

    /// <summary>Reads a file of keys and values, and names the file in any error.</summary>
    public static T Read<T>(string path, Func<YamlMappingNode, T> read, Dialect? dialect = null)
    {
        dialect ??= new();
        return ReadText(TextFile.Read(path, dialect.Encoding), path, read, dialect);
    }

    /// <summary>Reads a text of keys and values, and names its source in any error.</summary>
    public static T ReadText<T>(string text, string source, Func<YamlMappingNode, T> read, Dialect dialect)
    {
        if (YamlLoader.Load(text.Replace(NoBreakSpace, ' '), source, dialect.Warn) is not YamlMappingNode root)
            throw new InputException(source, "must hold keys and values, with a space after each colon");

        try
        {
            return read(root);
        }
        catch (InputException e) when (!e.Field.StartsWith(source, StringComparison.Ordinal))
        {
            throw new InputException($"{source}, {e.Field}", e.Reason);
        }
    }

    /// <summary>A file that names no version is of the first.</summary>
    public static void RequireVersion(YamlNode? version)
    {
        var isFirst = version is null || Text(version, "format_version") is "1" or "1.0";
        Require.That(isFirst, "format_version", "this release reads only version 1");
    }

    public static YamlNode Parse(string text, string source) => YamlLoader.Load(text, source, warn: _ => { });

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

        // A word processor turns quotes into curly ones, which YAML takes for a part of the text.
        if (node is YamlScalarNode { Style: ScalarStyle.Plain } && CurlyQuotesPattern().IsMatch(text))
            text = text[1..^1];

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

    /// <summary>Refuses two values for one setting, however its key is spelt.</summary>
    /// <param name="settingOf">Gives the same text for all keys of a setting.</param>
    public static void RequireNoConflict(IEnumerable<YamlEntry> entries, Func<string, string> settingOf)
    {
        var earlier = new Dictionary<string, YamlNode>();
        foreach (var (key, value) in entries.Where(entry => !IsNull(entry.Value)))
        {
            var setting = settingOf(key);
            if (earlier.TryGetValue(setting, out var first) && !first.Equals(value))
                throw Error(value, key, $"is already set in line {first.Start.Line}; remove one of the two");

            earlier.TryAdd(setting, value);
        }
    }

    public static InputException UnknownKey(YamlNode value, string path, IEnumerable<string> known)
    {
        var hint = IsNull(value) ? "; if it is the rest of a value with a comma, put that value in quotes" : "";
        return Error(value, path, $"is not one of the keys {string.Join(", ", known)}{hint}");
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
        RequireNoConflict(Entries(node, path), Fold);

        var values = new Dictionary<string, YamlNode>();
        foreach (var (written, value) in Entries(node, path))
        {
            var key = known.FirstOrDefault(candidate => IsSameKey(candidate, written));
            if (key is null)
                throw UnknownKey(value, written, known);

            values.TryAdd(key, value);
        }

        return values;
    }

    private static bool IsNotSeparator(char symbol) => symbol is not ('_' or '-') && !char.IsWhiteSpace(symbol);

    [GeneratedRegex("^(?:[“„][^“”]*[”“]|‘[^‘’]*’)$")]
    private static partial Regex CurlyQuotesPattern();
}

using System.Text.RegularExpressions;
using YamlDotNet.Core;
using YamlDotNet.RepresentationModel;

namespace Ica.Files;

/// <summary>Lists typed without brackets or dashes, such as `Ann, Bob`. YAML takes them for one text.</summary>
internal static partial class TypedList
{
    private const string LegalForm = @"(?:Inc|Ltd|LLC|LLP|L\.P|PLC|Corp|Co|GmbH|S\.A|N\.V|B\.V|Jr|Sr)\.?";

    // A comma between digits may be part of a number, and one before a legal form is part of a name.
    private const string Comma = $@",(?!(?<=[0-9],)[0-9])(?! *{LegalForm} *(?:[,;]|$))";

    /// <summary>The items of a list in any notation. Text in quotes is one item.</summary>
    public static IList<YamlNode> Items(YamlNode node, string path)
    {
        if (node is not YamlScalarNode { Style: ScalarStyle.Plain or ScalarStyle.Literal, Value: { } text } scalar)
            return Yaml.Items(node);

        var parts = scalar.Style == ScalarStyle.Literal ? Trimmed(text.Split('\n')) : Split(text);
        if (parts.Length > 1)
            return [.. parts.Select(part => new YamlScalarNode(part))];

        var joinsLines = scalar.Style == ScalarStyle.Plain && node.End.Line > node.Start.Line;
        if (joinsLines)
            throw Yaml.Error(node, path, "runs over several lines; start each entry with a dash and a space");

        return Yaml.Items(node);
    }

    public static string[] Split(string text) => Trimmed(SeparatorPattern().Split(text));

    /// <summary>Whether a name is only what follows the comma in one such as "Acme, Inc.".</summary>
    public static bool IsLegalForm(string name) => LegalFormPattern().IsMatch(name);

    private static string[] Trimmed(string[] parts) =>
        [.. parts.Select(part => part.Trim()).Where(part => part is not "")];

    [GeneratedRegex($"{Comma}|[;\t，、]")]
    private static partial Regex SeparatorPattern();

    [GeneratedRegex($"^{LegalForm}$")]
    private static partial Regex LegalFormPattern();
}

using System.Text.RegularExpressions;
using YamlDotNet.Core;
using YamlDotNet.RepresentationModel;

namespace Ica.Files;

/// <summary>Turns YAML or JSON text into a tree.</summary>
internal static partial class YamlLoader
{
    /// <summary>As wide as a dash and its space, so that one more tab lines up with a list entry's first key.</summary>
    private const string SpacesPerTab = "  ";

    public static YamlNode Load(string text, string source, Action<string> warn)
    {
        text = WithoutTabs(text);
        try
        {
            var root = OnlyDocument(new GuardedParser(text, source, warn), source);
            MergeKeys.Resolve(root, source);
            return root;
        }
        catch (Exception e) when (e is YamlException or InvalidOperationException or ArgumentException)
        {
            RequireEvenIndentation(text, source);

            var place = e is YamlException { Start.Line: var line } ? $"{source}, line {line}" : source;
            throw new InputException(place, $"is not valid YAML or JSON: {e.Message}{LikelyCause(text)}");
        }
    }

    private static YamlNode OnlyDocument(IParser parser, string source)
    {
        var stream = new YamlStream();
        stream.Load(parser);

        var roots = stream.Documents.Select(document => document.RootNode).Where(root => !Yaml.IsNull(root)).ToArray();
        Require.That(roots.Length <= 1, source, "holds more than one document");
        return roots.FirstOrDefault() ?? new YamlScalarNode("");
    }

    /// <summary>
    /// YAML forbids indenting with tabs. They are replaced unless other lines start with spaces, since the meaning
    /// would then depend on the width of a tab.
    /// </summary>
    private static string WithoutTabs(string text)
    {
        var isJson = text.TrimStart().StartsWith('{');
        if (isJson)
            return text.Replace('\t', ' ');

        text = TabAfterDashPattern().Replace(text, "${dash} ");
        if (SpaceIndentPattern().IsMatch(text))
            return text;

        return IndentPattern().Replace(text, indent => indent.Value.Replace("\t", SpacesPerTab));
    }

    /// <summary>The parser would blame the line where the enclosing mapping starts.</summary>
    private static void RequireEvenIndentation(string text, string source)
    {
        if (TabIndentPattern().Match(text) is not { Success: true } tab)
            return;

        var place = $"{source}, line {LineOf(tab, text)}";
        throw new InputException(place, "is indented with a tab, and other lines with spaces; use spaces only");
    }

    /// <summary>The parser's own messages speak of tokens, and often blame a later line.</summary>
    private static string LikelyCause(string text)
    {
        if (SlashCommentPattern().Match(text) is { Success: true } comment)
            return $" Line {LineOf(comment, text)} is no comment unless it starts with #.";
        if (CrampedKeyPattern().Match(text) is { Success: true } key)
            return $" Line {LineOf(key, text)} needs a space after its colon.";

        return " Check the indentation, and put text with a colon or a leading symbol in quotes.";
    }

    private static int LineOf(Match match, string text) => 1 + text.AsSpan(0, match.Index).Count('\n');

    [GeneratedRegex("^ *//", RegexOptions.Multiline)]
    private static partial Regex SlashCommentPattern();

    [GeneratedRegex(@"^(?<dash>[ \t]*-)\t", RegexOptions.Multiline)]
    private static partial Regex TabAfterDashPattern();

    [GeneratedRegex(@"^ [ \t]*[^\s#]", RegexOptions.Multiline)]
    private static partial Regex SpaceIndentPattern();

    [GeneratedRegex(@"^ *\t[ \t]*[^\s#]", RegexOptions.Multiline)]
    private static partial Regex TabIndentPattern();

    [GeneratedRegex(@"^[ \t]+", RegexOptions.Multiline)]
    private static partial Regex IndentPattern();

    [GeneratedRegex(@"^[ -]*[A-Za-z_]+:\S", RegexOptions.Multiline)]
    private static partial Regex CrampedKeyPattern();
}

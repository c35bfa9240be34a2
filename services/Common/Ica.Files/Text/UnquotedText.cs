using System.Text.RegularExpressions;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace Ica.Files;

/// <summary>Finds text without quotes that YAML reads as less, or more, than its writer is likely to mean.</summary>
internal static partial class UnquotedText
{
    private const string Remedy = "put it in quotes to keep all of it";

    /// <param name="file">The whole text that the scalar was read from.</param>
    public static string? DoubtAbout(Scalar scalar, string file)
    {
        if (scalar is not { Style: ScalarStyle.Plain, Value: not "" and var text })
            return null;

        var comment = NumberSignPattern().Match(file, Math.Min((int)scalar.End.Index, file.Length));
        if (comment.Success)
            return $"{Reading(text + comment.Value, text)}, since # starts a comment; {Remedy}";

        if (scalar.Tag is { IsEmpty: false, IsLocal: true, Value: var tag })
            return $"{Reading($"{tag} {text}", text)}, since ! starts a tag; {Remedy}";

        var joinsEntries = scalar.End.Line > scalar.Start.Line && text.Contains(" -", StringComparison.Ordinal);
        return joinsEntries ? $"{Require.Quote(text)} is read as one entry; line up the dashes of a list" : null;
    }

    private static string Reading(string typed, string read) =>
        $"{Require.Quote(typed)} is read as {Require.Quote(read)}";

    [GeneratedRegex(@"\G #[0-9]+")]
    private static partial Regex NumberSignPattern();
}

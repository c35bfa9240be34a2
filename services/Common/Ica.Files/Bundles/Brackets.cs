using System.Globalization;
using System.Text.RegularExpressions;

namespace Ica.Files;

/// <summary>The lists, sets, tuples and dictionaries that Python, JSON and R write.</summary>
internal static partial class Brackets
{
    private const int MostNested = 4;
    private const string Constructor = @"(?:c|list|set|frozenset|tuple|dict|Counter|(?:np\.)?array|tensor)";

    /// <summary>What stands inside the brackets around a text, as a plain list. Other text stays as it is.</summary>
    public static string Contents(string text)
    {
        var contents = text;
        for (var depth = 0; depth < MostNested && Inside(contents) is { } inside; depth++)
        {
            var withCounts = NameAndCount().Replace(inside, "${name}:${count}");
            contents = NumPyScalar().Replace(withCounts, "${value}");
        }

        return contents == text ? text : Escape().Replace(contents, Unescaped);
    }

    /// <summary>Whether the brackets outside quotes come in pairs.</summary>
    public static bool AreBalanced(string text)
    {
        var depth = 0;
        for (var position = 0; position < text.Length && depth >= 0; position++)
        {
            if (text[position] is '(' or '[' or '{')
                depth++;
            else if (text[position] is ')' or ']' or '}')
                depth--;
            else if (text[position] is '"' or '\'')
                position += Math.Max(0, Notation.QuotedLengthAt(text, position) - 1);
        }

        return depth == 0;
    }

    private static string? Inside(string text)
    {
        var inside = Enclosed().Match(text).Groups["inside"];
        return inside.Success && AreBalanced(inside.Value) ? inside.Value.Trim() : null;
    }

    private static string Unescaped(Match escape)
    {
        if (escape.Groups["code"] is { Success: true } code)
            return ((char)int.Parse(code.Value, NumberStyles.HexNumber)).ToString();

        var symbol = escape.Groups["symbol"].Value;
        return symbol == "\"" ? "\"\"" : symbol;
    }

    [GeneratedRegex($@"^(?:{Constructor}?\((?<inside>.*)\)|\[(?<inside>.*)\]|\{{(?<inside>.*)\}})$")]
    private static partial Regex Enclosed();

    [GeneratedRegex("""[(\[](?<name>'[^']+'|"[^"]+"), ?(?<count>[0-9]+)[)\]]""")]
    private static partial Regex NameAndCount();

    [GeneratedRegex(@"np\.(?:u?int[0-9]+|str_)\((?<value>[^()]+)\)")]
    private static partial Regex NumPyScalar();

    [GeneratedRegex("""\\(?:u(?<code>[0-9a-fA-F]{4})|(?<symbol>["/\\]))""")]
    private static partial Regex Escape();
}

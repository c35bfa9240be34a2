using System.Text.RegularExpressions;

namespace Ica.Files;

/// <summary>Splits a bundle's text into phrases at its commas, quotes and counts. It knows no names.</summary>
internal static partial class Notation
{
    private const string DoubleQuoted = """(?:["“](?<double>(?>[^"“”]|"")+)["”]|"(?<double>(?>[^"]|"")+)")""";

    // A quote before a letter is an apostrophe. The length is that of the longest name.
    private const string InSingleQuotes = @"(?>[^'‘’\\]|\\.|['’](?=\p{L}))";
    private const string SingleQuoted = $@"['‘](?<single>{InSingleQuotes}{{1,200}})['’](?![\p{{L}}-[x]])";
    private const string Quoted = $"(?:{DoubleQuoted}|{SingleQuoted})";
    private const string FirstOfWords = """[^ ,;:"“”]""";
    private const string RestOfWords = """[^,;:"“”]""";

    private const string Joiner = "(?:[+|&/]|(?i:and) )";
    private const string Count = "(?<count>[0-9]{1,6})";

    // 2*A, 2 x A and 2xA, but neither 2x4 nor "2 xylophones".
    private const string TimesAfterCount = """(?: ?[*×] ?| ?[xX] (?![,;:])|x(?=[\p{L}"'])| x(?=\p{Lu}))""";

    // A*2, A x 2 and Ax2, but not Box2.
    private const string TimesBeforeCount = """(?: ?[*×] ?| x ?| X |(?<=[\p{Lu}"'])x)""";

    private const string LeadingCount = $"(?<leads>{Count}{TimesAfterCount})";
    private const string TrailingCount =
        $@"(?:(?: ?[:=] ?|{TimesBeforeCount}){Count}(?:\.0)?| ?\(x?{Count}x?\))(?=[ ,;+|&/]|$)";

    private const string Gap = "[ ,;]*(?:(?<=[,;] )(?:and|&) )?";
    private const string NextPhrase =
        $"""(?: ?(?:[,;]|$)|(?: ?{Joiner})? ?["“]|(?: ?{Joiner} ?| )[0-9]+{TimesAfterCount})""";
    private const string Words = $"(?<words>{FirstOfWords}{RestOfWords}*?)(?:{TrailingCount}|(?={NextPhrase}))";

    /// <summary>Names as <see cref="BundleText.Format"/> writes them. Null if the text has another form.</summary>
    public static Phrase[]? PlainPhrases(string text) => Scan(text, PlainPhrase());

    /// <summary>Names in any brackets and quotes, with counts in any form.</summary>
    public static Phrase[] Phrases(string text)
    {
        if (MeansNothing().IsMatch(text))
            return [];

        return Scan(Brackets.Contents(text), AnyPhrase())
            ?? throw new InputException(
                "bundle",
                $"{Require.Quote(text)} is not a list of goods such as North:2, South; "
                    + "put quotes around a name that holds a colon"
            );
    }

    /// <summary>The length of the quoted name that starts at a position, or 0.</summary>
    public static int QuotedLengthAt(string text, int position) => QuotedName().Match(text, position).Length;

    private static Phrase[]? Scan(string text, Regex pattern)
    {
        var matches = pattern.Matches(text);
        var end = matches.Sum(match => match.Length);
        if (text.AsSpan(end).ContainsAnyExcept(" ,;"))
            return null;

        var isList = text.AsSpan().ContainsAny(",;");
        return [.. matches.Select(match => PhraseOf(match) with { IsListed = isList })];
    }

    private static Phrase PhraseOf(Match match)
    {
        var counts = match.Groups["count"].Captures;
        Require.That(counts.Count <= 1, "bundle", $"{Require.Quote(match.Value.Trim())} has two counts; keep one");

        var count = counts.Count == 0 ? 1 : int.Parse(counts[0].Value);
        var isQuoted = !match.Groups["words"].Success;
        return new(TextOf(match).Trim(), isQuoted, count, CountLeads: match.Groups["leads"].Success);
    }

    private static string TextOf(Match match)
    {
        if (match.Groups["double"] is { Success: true } inDoubleQuotes)
            return inDoubleQuotes.Value.Replace("\"\"", "\"", StringComparison.Ordinal);
        if (match.Groups["single"] is { Success: true } inSingleQuotes)
            return inSingleQuotes.Value.Replace(@"\'", "'", StringComparison.Ordinal);
        return string.Join(' ', TextFile.Words(match.Groups["words"].Value));
    }

    [GeneratedRegex(
        $@"\G[ ,;]*(?:{DoubleQuoted}|(?<words>{FirstOfWords}{RestOfWords}*))"
            + "(?: ?: ?(?<count>0|[1-9][0-9]{0,5})(?=[ ,;]|$))?"
    )]
    private static partial Regex PlainPhrase();

    [GeneratedRegex($@"\G(?>{Gap}){LeadingCount}?(?:{Quoted}(?:{TrailingCount})?|{Words})(?: ?{Joiner})?")]
    private static partial Regex AnyPhrase();

    [GeneratedRegex($@"\G{Quoted}")]
    private static partial Regex QuotedName();

    [GeneratedRegex(@"^(?:[-–—∅]|nothing|character\(0\))$", RegexOptions.IgnoreCase)]
    private static partial Regex MeansNothing();
}

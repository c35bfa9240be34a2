using System.Text.RegularExpressions;

namespace Ica.Files;

/// <summary>Some units of the good with a name.</summary>
internal readonly record struct NamedLot(string Name, int Count);

/// <summary>
/// Splits a bundle's text into names and counts. Commas always separate. Spaces do too, where the known names leave
/// exactly one way to read them. Quotes keep any name whole.
/// </summary>
/// <param name="unknownReason">What to say of words that make no known names.</param>
internal sealed partial class LotReader(Func<string, bool> isName, string unknownReason)
{
    private const int MostWordsInName = 8;

    private const string QuotedName = """["“](?<quoted>(?>[^"“”]|"")+)["”]""";
    private const string BareWords = """(?<words>[^ ,;:"“”][^,;:"“”]*)""";
    private const string OptionalCount = "(?: ?: ?(?<count>[0-9]{1,6})(?=[ ,;]|$))?";

    public static LotReader For(Catalogue catalogue) =>
        new(name => catalogue.Find(name) is not null, "is not in the catalogue");

    /// <summary>For want of a catalogue, knows the names that a file's bundles show for certain.</summary>
    public static LotReader ForNamesIn(IReadOnlyList<string> texts)
    {
        const string Ambiguous =
            "could be one good or several; end it with a comma, put commas between the goods, or give --catalogue";

        if (!texts.Any(HasSeparator))
            return new(name => !name.Contains(' ', StringComparison.Ordinal), Ambiguous);

        var names = texts.SelectMany(CertainNames).ToHashSet(StringComparer.OrdinalIgnoreCase);
        return new(names.Contains, Ambiguous);
    }

    public IEnumerable<NamedLot> Read(string text)
    {
        var betweenPhrases = PhrasePattern().Replace(text, "");
        if (betweenPhrases.AsSpan().ContainsAnyExcept(" ,;"))
            throw new InputException("bundle", $"{Require.Quote(text)} is not a list of goods such as North:2, South");

        foreach (var phrase in Phrases(text))
        {
            var names = phrase.IsQuoted ? phrase.Words : SplitIntoNames(phrase.Words);
            foreach (var (index, name) in names.Index())
            {
                var standsBeforeCount = index == names.Length - 1;
                yield return new(name, standsBeforeCount ? phrase.Count : 1);
            }
        }
    }

    private static bool HasSeparator(string text) => text.AsSpan().ContainsAny(",;");

    /// <summary>The names that stand between commas, in quotes, or alone.</summary>
    private static IEnumerable<string> CertainNames(string text)
    {
        var isList = HasSeparator(text);
        var certain = Phrases(text).Where(phrase => isList || phrase.Words.Length == 1);
        return certain.Select(phrase => Join(phrase.Words));
    }

    private static IEnumerable<Phrase> Phrases(string text) => PhrasePattern().Matches(text).Select(PhraseOf);

    private static Phrase PhraseOf(Match match)
    {
        var writtenCount = match.Groups["count"];
        var count = writtenCount.Success ? int.Parse(writtenCount.Value) : 1;

        if (match.Groups["quoted"] is { Success: true } quoted)
        {
            var name = quoted.Value.Replace("\"\"", "\"", StringComparison.Ordinal).Trim();
            return new([name], IsQuoted: true, count);
        }

        var words = match.Groups["words"].Value.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        return new(words, IsQuoted: false, count);
    }

    private static string Join(string[] words) => string.Join(' ', words);

    private string[] SplitIntoNames(string[] words)
    {
        if (words.Length > 1 && isName(Join(words)))
            return [Join(words)];

        var readings = ReadingsFromEachWord(words);
        if (readings[0].Count != 1)
        {
            const string TwoWays = "can be read in two ways; put commas between the goods";
            var reason = readings[0].Count == 0 ? unknownReason : TwoWays;
            throw new InputException("bundle", $"{Require.Quote(Join(words))} {reason}");
        }

        var names = new List<string>();
        for (var start = 0; start < words.Length; start = readings[start].FirstNameEnd)
            names.Add(Join(words[start..readings[start].FirstNameEnd]));
        return [.. names];
    }

    private Readings[] ReadingsFromEachWord(string[] words)
    {
        var readings = new Readings[words.Length + 1];
        readings[^1] = new(Count: 1, FirstNameEnd: words.Length);

        // count(start) = Σ count(end), over every end for which words[start..end] is a name.
        for (var start = words.Length - 1; start >= 0; start--)
        {
            var lastEnd = Math.Min(words.Length, start + MostWordsInName);
            for (var end = start + 1; end <= lastEnd; end++)
            {
                if (readings[end].Count > 0 && isName(Join(words[start..end])))
                    readings[start] = new(Math.Min(2, readings[start].Count + readings[end].Count), end);
            }
        }

        return readings;
    }

    [GeneratedRegex($"(?:{QuotedName}|{BareWords}){OptionalCount}")]
    private static partial Regex PhrasePattern();

    /// <summary>Words that end at a separator, a quote or a count. A quoted name is one word.</summary>
    private readonly record struct Phrase(string[] Words, bool IsQuoted, int Count);

    /// <summary>The ways to read some words as names, counted up to two, and where one way's first name ends.</summary>
    private readonly record struct Readings(int Count, int FirstNameEnd);
}

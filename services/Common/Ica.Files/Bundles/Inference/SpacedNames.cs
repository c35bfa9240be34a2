using System.Text.RegularExpressions;

namespace Ica.Files;

/// <summary>
/// Tells "A B" from "North Sea". In a file with lists, they show the names. In any other, spaces separate goods,
/// except after a label such as "Lot".
/// </summary>
internal sealed partial class SpacedNames
{
    private readonly Doubts doubts;
    private readonly bool hasLists;
    private readonly HashSet<string> certainNames = new(StringComparer.OrdinalIgnoreCase);
    private readonly HashSet<string> certainKeys;
    private readonly HashSet<string> labels;

    public SpacedNames(Phrase[][] bundles, Doubts doubts)
    {
        this.doubts = doubts;
        Phrase[] phrases = [.. bundles.SelectMany(bundle => bundle).Distinct()];
        hasLists = phrases.Any(phrase => phrase.IsListed);

        certainNames.UnionWith(phrases.Where(IsCertain).Select(phrase => phrase.Text));
        certainKeys = [.. certainNames.Select(Spelling.Key)];
        labels = LabelsIn(phrases.Where(phrase => !phrase.IsQuoted));
    }

    public IEnumerable<Phrase> Split(Phrase phrase)
    {
        if (phrase.Words.Skip(1).SkipLast(1).Any(word => word is "or" or "xor" or "XOR") && !phrase.IsListed)
            throw new InputException("bundle", $"{Require.Quote(phrase.Text)} offers a choice; give each bundle a row");

        if (IsCertain(phrase) || IsOneRange(phrase) || IsRespaced(phrase))
            return [phrase];

        return phrase.SplitInto(hasLists ? SplitIntoKnownNames(phrase) : SplitAtSpaces(phrase));
    }

    private static bool IsCertain(Phrase phrase) => phrase.IsListed || phrase.IsQuoted || phrase.Words.Length == 1;

    private static bool IsOneRange(Phrase phrase) =>
        NameRange.Parse(phrase.Text) is { IsValid: true } range
        && (!range.Stem.Contains(' ', StringComparison.Ordinal) || Labels.IsUsual(range.Stem.Trim()));

    /// <summary>The words that always stand before a number. A usual label may stand before a letter too.</summary>
    private static HashSet<string> LabelsIn(IEnumerable<Phrase> phrases)
    {
        var pairs = phrases.SelectMany(phrase => phrase.Words.Zip([.. phrase.Words.Skip(1), ""]));
        var followers = pairs.ToLookup(pair => pair.First, pair => pair.Second, StringComparer.OrdinalIgnoreCase);
        var labels = followers.Where(word => IsLabel(word.Key, word)).Select(word => word.Key);
        return labels.ToHashSet(StringComparer.OrdinalIgnoreCase);

        static bool IsLabel(string word, IEnumerable<string> followers) =>
            Labels.IsUsual(word)
                ? followers.All(Identifier().IsMatch)
                : LongWord().IsMatch(word) && followers.All(Number().IsMatch);
    }

    /// <summary>Whether it is "North Sea" beside "NorthSea".</summary>
    private bool IsRespaced(Phrase phrase) =>
        certainKeys.Contains(Spelling.Key(phrase.Text))
        && (certainNames.Contains(phrase.Text) || !phrase.Words.Any(certainNames.Contains))
        && (hasLists || phrase.Words.Any(LongWord().IsMatch));

    private string[] SplitIntoKnownNames(Phrase phrase)
    {
        var splitter = new WordSplitter(words => certainNames.Contains(words) || IsLabelled(words));
        return splitter.Split(phrase) ?? throw Doubts.OneOrSeveral(phrase.Text);
    }

    private bool IsLabelled(string words) => words.Split(' ') is [var label, _] && labels.Contains(label);

    private string[] SplitAtSpaces(Phrase phrase)
    {
        var words = new Queue<string>(phrase.Words);
        var names = new List<string>();
        while (words.TryDequeue(out var word))
        {
            var isLabel = labels.Contains(word);
            if (isLabel && !Labels.IsUsual(word))
                DoubtUnusualLabel(phrase);

            names.Add(isLabel ? $"{word} {words.Dequeue()}" : word);
        }

        var mayBeOneName =
            names.Count > 1 && names.Any(name => LongWord().IsMatch(name) && !certainNames.Contains(name));
        if (mayBeOneName)
            doubts.Add(phrase.Text, $"is read as a good for each word; {Doubts.IfOneGood}");
        return [.. names];
    }

    /// <summary>"Truck 2" is likely a name, but "apples 2 pears 1" may hold counts.</summary>
    private void DoubtUnusualLabel(Phrase phrase)
    {
        const string Doubt =
            "could hold names with numbers, or counts; write a count as in North:2, or give --catalogue";
        Require.That(labels.Count == 1, "bundle", $"{Require.Quote(phrase.Text)} {Doubt}");
        doubts.Add(phrase.Text, "is read with the number as part of the name; write a count as in North:2");
    }

    [GeneratedRegex(@"^\p{L}{3,}\.?$")]
    private static partial Regex LongWord();

    [GeneratedRegex("^#?[0-9]+(?:[-–][0-9]+)?$")]
    private static partial Regex Number();

    [GeneratedRegex(@"^(?:#?\p{L}?[0-9]\S*|\p{L}(?:[-–]\p{L})?|[IVX]+)$")]
    private static partial Regex Identifier();
}

using System.Text.RegularExpressions;

namespace Ica.Files;

/// <summary>Tells A+B from AT&amp;T by whether the parts occur elsewhere in the file.</summary>
internal sealed class JoinedNames
{
    private readonly Doubts doubts;
    private readonly HashSet<string> unjoined = new(StringComparer.OrdinalIgnoreCase);
    private readonly HashSet<string> listed = new(StringComparer.OrdinalIgnoreCase);
    private readonly HashSet<string> beforeComma = new(StringComparer.OrdinalIgnoreCase);
    private readonly Dictionary<string, int> phrasesWithPart;

    public JoinedNames(Phrase[][] bundles, Doubts doubts)
    {
        this.doubts = doubts;
        var phrases = bundles.SelectMany(bundle => bundle);
        listed.UnionWith(phrases.Where(phrase => phrase.IsListed).Select(phrase => phrase.Text));

        var allButLast = bundles.SelectMany(bundle => bundle.SkipLast(1));
        beforeComma.UnionWith(allButLast.Where(phrase => phrase.IsListed).Select(phrase => phrase.Text));

        var unlisted = phrases.Where(phrase => !listed.Contains(phrase.Text) && !phrase.IsQuoted);
        var pieces = unlisted.SelectMany(phrase => Joiners.Clear().Split(phrase.Text)).Distinct().ToArray();
        unjoined.UnionWith(phrases.Select(phrase => phrase.Text).Concat(pieces));
        unjoined.UnionWith(pieces.SelectMany(TextFile.Words));

        var texts = phrases.Select(phrase => phrase.Text).Distinct(StringComparer.OrdinalIgnoreCase);
        var wholes = texts.SelectMany(WholesIn).Distinct(StringComparer.OrdinalIgnoreCase);
        var parts = wholes.SelectMany(whole => Joiners.Any().Split(whole).Distinct());
        phrasesWithPart = new(parts.CountBy(part => part, unjoined.Comparer), unjoined.Comparer);
    }

    public IEnumerable<Phrase> Split(Phrase phrase) =>
        SplitAt(Joiners.Clear(), phrase, ClearJoinerSeparates)
            .SelectMany(part => SplitAt(Joiners.Doubtful(), part, DoubtfulJoinerSeparates));

    /// <summary>A listed phrase may be one name. Any other is split at its clear joiners for certain.</summary>
    private string[] WholesIn(string text) => listed.Contains(text) ? [text] : Joiners.Clear().Split(text);

    private IEnumerable<Phrase> SplitAt(Regex joiner, Phrase phrase, Func<string, string[], bool> separates)
    {
        var parts = joiner.Split(phrase.Text);
        if (parts.Length == 1)
            return [phrase];

        if (!separates(phrase.Text, parts))
        {
            doubts.AddReadAsOneGood(phrase.Text);
            return [phrase];
        }

        if (listed.Contains(phrase.Text))
            doubts.Add(phrase.Text, $"is read as several goods; {Doubts.IfOneGood}");

        // Where the parts hold spaces, the joiners show where names end, as commas do.
        var showsNames = phrase.IsListed || parts.Any(part => part.Contains(' ', StringComparison.Ordinal));
        return (phrase with { IsListed = showsNames }).SplitInto(parts);
    }

    private bool ClearJoinerSeparates(string text, string[] parts)
    {
        if (!listed.Contains(text) || parts.Any(unjoined.Contains))
            return true;

        // As in "A, B and C".
        return !beforeComma.Contains(text) && parts.Any(IsShared);
    }

    private bool DoubtfulJoinerSeparates(string text, string[] parts)
    {
        var hasGoodAsPart = parts.Any(unjoined.Contains);
        if (hasGoodAsPart && parts.All(IsShared))
            return true;

        var holdsSpaces = text.Contains(' ', StringComparison.Ordinal);
        var isInList = listed.Count > 0 || holdsSpaces;
        var mayShareGoods = hasGoodAsPart || (parts.Any(IsShared) && !isInList);
        return mayShareGoods ? throw Doubts.OneOrSeveral(text) : false;
    }

    private bool IsShared(string part) => unjoined.Contains(part) || phrasesWithPart.GetValueOrDefault(part) > 1;
}

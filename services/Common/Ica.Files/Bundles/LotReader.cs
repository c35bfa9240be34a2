namespace Ica.Files;

/// <summary>Reads a bundle's text where the names of the goods are known. Names win over notation.</summary>
/// <param name="unknownReason">What to say of words that make no known names.</param>
internal sealed class LotReader(IEnumerable<string> names, Func<string, bool> isName, string unknownReason)
{
    // Most bundles are plain lists, which need neither.
    private readonly Lazy<NameQuoter> quoter = new(() => new(names));
    private readonly Lazy<ILookup<string, string>> namesByKey = new(() => names.ToLookup(Spelling.Key));

    public static LotReader For(Catalogue catalogue) =>
        new(
            catalogue.Goods.Select(good => good.Name),
            name => catalogue.Find(name) is not null,
            "is not in the catalogue"
        );

    public NamedLot[] Read(string text) => ReadPlainList(text) ?? ReadAnyNotation(text);

    /// <summary>Null unless the text is known names between commas or spaces, with counts after colons.</summary>
    private NamedLot[]? ReadPlainList(string text)
    {
        if (Notation.PlainPhrases(text) is not { } phrases)
            return null;

        var splitter = new WordSplitter(isName);
        var lots = new List<NamedLot>();
        foreach (var phrase in phrases)
        {
            var parts = phrase.IsQuoted ? [phrase.Text] : splitter.Split(phrase);
            if (parts is null || !parts.All(isName))
                return null;

            lots.AddRange(phrase.SplitInto(parts).Select(part => part.Lot));
        }

        return [.. lots];
    }

    private NamedLot[] ReadAnyNotation(string text)
    {
        var phrases = Notation.Phrases(quoter.Value.Quote(text));
        var lots = phrases.SelectMany(SplitAtJoiners).SelectMany(SplitAtSpaces).SelectMany(LotsOf);
        return BundleText.WithinLimit(lots);
    }

    private static IEnumerable<Phrase> SplitAtJoiners(Phrase phrase) =>
        phrase.IsQuoted ? [phrase] : phrase.SplitInto(Joiners.Any().Split(phrase.Text));

    private IEnumerable<Phrase> SplitAtSpaces(Phrase phrase)
    {
        if (phrase.IsQuoted)
            return [phrase];

        var splitter = new WordSplitter(words => Find(words) is not null || FindRange(words) is not null);
        return phrase.SplitInto(splitter.Split(phrase) ?? throw Unknown(phrase.Text));
    }

    private IEnumerable<NamedLot> LotsOf(Phrase phrase)
    {
        if (Find(phrase.Text) is { } name)
            return [new(name, phrase.Count)];

        if (phrase.IsQuoted || FindRange(phrase.Text) is not { } range)
            throw Unknown(phrase.Text);

        return range.Names.Select(member => new NamedLot(Find(member) ?? throw Unknown(member), phrase.Count));
    }

    /// <summary>The name itself, or the only name that differs from it in spacing.</summary>
    private string? Find(string written)
    {
        if (isName(written))
            return written;

        var isSeveralNames = written.Split(' ', '-').All(isName);
        string[] alike = [.. namesByKey.Value[Spelling.Key(written)]];
        return alike is [var name] && !isSeveralNames ? name : null;
    }

    private NameRange? FindRange(string written) =>
        NameRange.Parse(written) is { IsValid: true } range && Find(range.NameAt(range.First)) is not null
            ? range
            : null;

    private InputException Unknown(string words) => new("bundle", $"{Require.Quote(words)} {unknownReason}");
}

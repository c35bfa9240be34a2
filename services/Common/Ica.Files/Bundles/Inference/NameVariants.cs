namespace Ica.Files;

/// <summary>Gives one spelling to the names that differ only in spacing, such as "Lot 1" and "lot1".</summary>
internal sealed class NameVariants
{
    private readonly Doubts doubts;
    private readonly Dictionary<string, string> keys = [];
    private readonly Dictionary<string, string> spellings = [];

    public NameVariants(Phrase[][] bundles, Doubts doubts)
    {
        this.doubts = doubts;

        // Quoted names are never changed, so they set the spelling.
        var phrases = bundles.SelectMany(bundle => bundle).DistinctBy(phrase => (phrase.Text, phrase.IsQuoted));
        foreach (var phrase in phrases.OrderByDescending(phrase => phrase.IsQuoted))
        {
            var name = phrase.IsQuoted ? phrase.Text : Brackets.Contents(phrase.Text);
            keys[phrase.Text] = Spelling.Key(name);
            spellings.TryAdd(keys[phrase.Text], name);
        }

        // Two spellings in one bundle are two goods.
        foreach (var bundle in bundles)
        {
            var names = bundle.Select(phrase => phrase.Text).Distinct(StringComparer.OrdinalIgnoreCase);
            foreach (var (key, _) in names.CountBy(name => keys[name]).Where(spelt => spelt.Value > 1))
                spellings.Remove(key);
        }
    }

    public IEnumerable<Phrase> Unify(Phrase phrase)
    {
        var name = spellings.GetValueOrDefault(keys[phrase.Text], phrase.Text);
        if (!name.Equals(phrase.Text, StringComparison.OrdinalIgnoreCase))
            doubts.Add(phrase.Text, "is read as another spelling of a good; if it is not, give --catalogue");

        return [phrase with { Text = name }];
    }
}

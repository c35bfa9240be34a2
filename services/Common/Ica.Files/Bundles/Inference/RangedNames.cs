namespace Ica.Files;

/// <summary>Tells the goods 1 to 3 from a lane or a slot that is named 1-3, by the rest of the file.</summary>
internal sealed class RangedNames
{
    private readonly Doubts doubts;
    private readonly Reading reading;

    public RangedNames(Phrase[][] bundles, Doubts doubts)
    {
        this.doubts = doubts;
        reading = Decide(bundles);
    }

    private enum Reading
    {
        Names,
        Ranges,
        Unclear,
    }

    public IEnumerable<Phrase> Expand(Phrase phrase)
    {
        if (NameRange.Parse(phrase.Text) is not { IsValid: true } range)
            return [phrase];

        if (reading == Reading.Unclear)
        {
            const string Doubt = "could be one good or a range; list the goods with commas, or give --catalogue";
            throw new InputException("bundle", $"{Require.Quote(phrase.Text)} {Doubt}");
        }

        if (reading == Reading.Ranges)
            return range.Names.Select(name => phrase with { Text = name });

        doubts.Add(phrase.Text, "is read as one good; if it is a range, list its goods or give --catalogue");
        return [phrase];
    }

    private static Reading Decide(Phrase[][] bundles)
    {
        Phrase[] phrases =
        [
            .. bundles.SelectMany(bundle => bundle).DistinctBy(phrase => (phrase.Text, phrase.IsQuoted)),
        ];
        var pairs = PairsIn(phrases).Distinct().ToArray();
        var ranges = pairs.Where(pair => pair.IsValid).ToArray();
        if (ranges.Length == 0)
            return Reading.Names;

        var goods = SingleGoodsIn(phrases).Take(Limits.Goods).ToLookup(SeriesOf);
        var holdsGood = ranges.Take(Limits.Goods).Any(range => goods[SeriesOf(range)].Any(good => Holds(range, good)));

        // No bundle names a good twice, and no range runs backwards.
        var overlapInOneBundle = bundles.Any(bundle => Overlap(PairsIn(bundle).Where(pair => pair.IsValid)));
        if (overlapInOneBundle || ranges.Length < pairs.Length)
            return holdsGood ? Reading.Unclear : Reading.Names;

        // Pairs of letters, such as A-B and B-C, are the usual names of lanes.
        var numbered = ranges.Where(range => !range.IsOfLetters).ToArray();
        if (holdsGood || numbered.Any(range => goods.Contains(SeriesOf(range))))
            return Reading.Ranges;

        return Overlap(numbered) ? Reading.Unclear : Reading.Names;
    }

    private static IEnumerable<NameRange> SingleGoodsIn(IEnumerable<Phrase> phrases)
    {
        var names = phrases.Select(phrase => phrase.Text).Where(text => NameRange.Parse(text) is null);
        return names.Select(NameRange.OfOne).OfType<NameRange>().Distinct();
    }

    private static IEnumerable<NameRange> PairsIn(IEnumerable<Phrase> phrases) =>
        phrases.Where(phrase => !phrase.IsQuoted).Select(phrase => NameRange.Parse(phrase.Text)).OfType<NameRange>();

    private static (string Stem, bool IsOfLetters) SeriesOf(NameRange range) =>
        (Spelling.Key(range.Stem.Trim()), range.IsOfLetters);

    private static bool Holds(NameRange range, NameRange good) => good.First >= range.First && good.First <= range.Last;

    private static bool Overlap(IEnumerable<NameRange> ranges)
    {
        return ranges.GroupBy(SeriesOf).Any(series => NeighboursOverlap([.. series.OrderBy(range => range.First)]));

        static bool NeighboursOverlap(NameRange[] ascending) =>
            ascending.Zip(ascending.Skip(1)).Any(pair => Holds(pair.First, pair.Second));
    }
}

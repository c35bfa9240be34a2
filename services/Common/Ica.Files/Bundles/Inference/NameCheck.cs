using System.Text.RegularExpressions;

namespace Ica.Files;

/// <summary>The last guard against selling a good twice: no inferred name may stand for other goods.</summary>
internal sealed partial class NameCheck
{
    private readonly Doubts doubts;
    private readonly HashSet<string> names = new(StringComparer.OrdinalIgnoreCase);
    private readonly HashSet<string> inCompany = new(StringComparer.OrdinalIgnoreCase);
    private readonly HashSet<string> passed = [];
    private readonly ILookup<string, string> namesByOutline;

    public NameCheck(Phrase[][] bundles, Doubts doubts)
    {
        this.doubts = doubts;
        names.UnionWith(bundles.SelectMany(bundle => bundle).Select(phrase => phrase.Text));
        namesByOutline = names.ToLookup(Outline);

        var withOthers = bundles.Where(bundle => bundle.Length > 1).SelectMany(bundle => bundle);
        inCompany.UnionWith(withOthers.Select(phrase => phrase.Text));
    }

    public NamedLot[] Lots(Phrase[] bundle)
    {
        foreach (var phrase in bundle.Where(phrase => passed.Add(phrase.Text)))
            Check(phrase);

        foreach (var (before, after) in bundle.Zip(bundle.Skip(1)).Where(pair => !pair.Second.IsQuoted))
            RequireWrittenInFull(before.Text, after.Text);

        return [.. bundle.Select(phrase => phrase.Lot)];
    }

    /// <summary>A name without its signs and leading zeros.</summary>
    private static string Outline(string name) => SignsAndLeadingZeros().Replace(name, "").ToUpperInvariant();

    private static string[] WordsOf(string name) => [.. Word().Matches(name).Select(word => word.Value)];

    private void Check(Phrase phrase)
    {
        var name = Require.Name(phrase.Text, "bundle");
        if (namesByOutline[Outline(name)].Skip(1).Any())
            doubts.Add(name, "is read as a good of its own, but another is spelt almost alike");

        if (phrase.IsQuoted)
        {
            if (WordsOf(name) is { Length: > 1 } words && words.All(names.Contains))
                doubts.Add(name, "is read as one good, for it stands in quotes");
            return;
        }

        var isNotation = OnlySigns().IsMatch(name) || !Brackets.AreBalanced(name);
        var meansOthers = WordForSeveral().IsMatch(name) && !inCompany.Contains(name) && names.Count > 1;
        const string NoName = "is no name of a good; list the goods with commas, or give --catalogue";
        Require.That(!isNotation && !meansOthers, "bundle", $"{Require.Quote(name)} {NoName}");

        if (RunOfCodes().IsMatch(name))
            CheckCodes(name);
        else
            CheckWords(name);
    }

    /// <summary>Finds A_B beside A and B.</summary>
    private void CheckWords(string name)
    {
        var words = WordsOf(name);
        if (words.Length < 2 || !words.Any(names.Contains))
            return;

        var isMadeOfGoods = words.All(names.Contains) && !inCompany.Contains(name);
        if (isMadeOfGoods || LettersOrNumbers().IsMatch(name))
            throw Doubts.OneOrSeveral(name);

        doubts.AddReadAsOneGood(name);
    }

    /// <summary>Finds AB or A1A2, as textbooks write bundles.</summary>
    private void CheckCodes(string name)
    {
        string[] codes = [.. Code().Matches(name).Select(code => code.Value)];
        if (codes.Length < 2 || codes.Distinct().Count() < codes.Length)
            return;

        var isMadeOfGoods = codes.All(names.Contains);
        var isAscending = codes.SequenceEqual(codes.Order(StringComparer.Ordinal));
        var mayBeBundle = inCompany.Count == 0 && (isMadeOfGoods || isAscending);
        if (mayBeBundle && codes.Any(names.Contains))
            throw Doubts.OneOrSeveral(name);

        if (mayBeBundle || isMadeOfGoods)
            doubts.AddReadAsOneGood(name);
    }

    /// <summary>Finds "Lot 1, 2", in which 2 is short for Lot 2.</summary>
    private void RequireWrittenInFull(string before, string name)
    {
        if (!Ending().IsMatch(name) || Ending().IsMatch(before) || NameRange.OfOne(before) is not { } series)
            return;

        var fullName = series.Stem + name;
        var isOfSeries = series.IsOfLetters == char.IsLetter(name[0]);
        var isShortened = names.Contains(fullName) || Labels.IsUsual(series.Stem.Trim());
        Require.That(
            !(isOfSeries && isShortened),
            "bundle",
            $"{Require.Quote(name)} could be short for {Require.Quote(fullName)}; write each name in full"
        );
    }

    [GeneratedRegex(@"[^\p{L}\p{N}](?![0-9])|(?<![0-9])[^\p{L}\p{N}]|(?<![0-9])0+(?=[0-9])")]
    private static partial Regex SignsAndLeadingZeros();

    [GeneratedRegex(@"^[\p{P}+|<=>^~]*$")]
    private static partial Regex OnlySigns();

    [GeneratedRegex(@"^(?:all(?: \w+)?|both|everything)$", RegexOptions.IgnoreCase)]
    private static partial Regex WordForSeveral();

    [GeneratedRegex(@"[\p{L}\p{N}]+")]
    private static partial Regex Word();

    [GeneratedRegex(@"^(?:(?:\p{Lu}[0-9]*)+|(?:\p{Ll}[0-9]*)+)$")]
    private static partial Regex RunOfCodes();

    [GeneratedRegex(@"\p{L}[0-9]*")]
    private static partial Regex Code();

    [GeneratedRegex(@"^(?:[A-Za-z](?:[ _-][A-Za-z])+|[0-9]+(?: [0-9]+)+)$")]
    private static partial Regex LettersOrNumbers();

    [GeneratedRegex("^(?:[0-9]+|[A-Za-z])$")]
    private static partial Regex Ending();
}

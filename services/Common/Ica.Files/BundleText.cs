using System.Text.RegularExpressions;

namespace Ica.Files;

/// <summary>
/// Bundles as text: names with optional counts, such as "North Sea:2, South". Commas always separate. Spaces do too,
/// where the known names leave exactly one way to read them. Quotes keep any name whole.
/// </summary>
internal static partial class BundleText
{
    public static string Format(Bundle bundle, Catalogue catalogue) =>
        bundle.IsEmpty && catalogue.Find("nothing") is null
            ? "nothing"
            : string.Join(
                ", ",
                bundle.Lots.Select(lot =>
                    (
                        catalogue.Goods[lot.Good].Name is var name && name.Any(",;:\"“”".Contains)
                            ? $"\"{name.Replace("\"", "\"\"", StringComparison.Ordinal)}\""
                            : name
                    ) + (lot.Count > 1 ? $":{lot.Count}" : "")
                )
            );

    /// <summary>The bundle as JSON has it: good name to count.</summary>
    public static Dictionary<string, int> Counts(Bundle bundle, Catalogue catalogue) =>
        bundle.Lots.ToDictionary(lot => catalogue.Goods[lot.Good].Name, lot => lot.Count);

    public static Bundle Parse(string text, Catalogue catalogue) =>
        text.Equals("nothing", StringComparison.OrdinalIgnoreCase) && catalogue.Find(text) is null
            ? Bundle.Empty
            : ToBundle(Lots(text, name => catalogue.Find(name) is not null, "is not in the catalogue"), catalogue, "");

    /// <summary>Without a catalogue, the names that a file's bundles show for certain: those between commas or quotes, or alone.</summary>
    public static Func<string, bool> NamesIn(IReadOnlyList<string> texts)
    {
        if (!texts.Any(text => text.AsSpan().ContainsAny(",;")))
            return name => !name.Contains(' ', StringComparison.Ordinal);
        var names = texts
            .Select(text => (Listed: text.AsSpan().ContainsAny(",;"), Runs: Runs(text)))
            .SelectMany(cell => cell.Runs.Where(run => cell.Listed || run.Words.Length == 1))
            .Select(run => string.Join(' ', run.Words));
        return names.ToHashSet(StringComparer.OrdinalIgnoreCase).Contains;
    }

    /// <param name="unknown">What to say of words that make no known names.</param>
    public static IEnumerable<(string Name, int Count)> Lots(string text, Func<string, bool> isName, string unknown)
    {
        Require.That(
            RunPattern().Replace(text, "").All(c => c is ' ' or ',' or ';'),
            "bundle",
            $"{Require.Quote(text)} is not a list of goods such as North:2, South"
        );
        return Runs(text)
            .SelectMany(run =>
            {
                var names = run.Quoted ? run.Words : Segment(run.Words, isName, unknown);
                return names.Select((name, k) => (name, k == names.Length - 1 ? run.Count : 1));
            });
    }

    public static Bundle ToBundle(IEnumerable<(string Name, int Count)> lots, Catalogue catalogue, string hint)
    {
        var counts = new Dictionary<int, int>();
        foreach (var (name, count) in lots)
        {
            var g = catalogue.PositionOf(name);
            Require.That(
                counts.TryAdd(g, count),
                "bundle",
                $"names {Require.Quote(name)} twice; write a count, as in North:2"
            );
            Require.That(
                count <= catalogue.Units[g],
                "bundle",
                $"asks for {count} units of {Require.Quote(name)}, but the supply is {catalogue.Units[g]}{hint}"
            );
        }

        return Bundle.FromLots(
            [.. counts.Where(lot => lot.Value > 0).Select(lot => lot.Key)],
            [.. counts.Values.Where(count => count > 0)]
        );
    }

    /// <summary>Stretches of words that end at a separator, a quote or a count.</summary>
    private static (string[] Words, bool Quoted, int Count)[] Runs(string text) =>
        [
            .. RunPattern()
                .Matches(text)
                .Select(match =>
                    (
                        match.Groups["quoted"].Success
                            ? [match.Groups["quoted"].Value.Replace("\"\"", "\"", StringComparison.Ordinal).Trim()]
                            : match.Groups["words"].Value.Split(' ', StringSplitOptions.RemoveEmptyEntries),
                        match.Groups["quoted"].Success,
                        match.Groups["count"].Success ? int.Parse(match.Groups["count"].Value) : 1
                    )
                ),
        ];

    private static string[] Segment(string[] words, Func<string, bool> isName, string unknown)
    {
        // ways[k] counts the readings of the words from k on, up to two; next[k] is where the first name of one ends.
        const int LongestName = 8;
        if (words.Length > 1 && isName(string.Join(' ', words)))
            return [string.Join(' ', words)];
        var (ways, next) = (new int[words.Length + 1], new int[words.Length]);
        ways[^1] = 1;
        for (var k = words.Length - 1; k >= 0; k--)
        {
            for (var end = k + 1; end <= Math.Min(words.Length, k + LongestName); end++)
            {
                if (ways[end] > 0 && isName(string.Join(' ', words[k..end])))
                    (ways[k], next[k]) = (Math.Min(2, ways[k] + ways[end]), end);
            }
        }

        if (ways[0] != 1)
            throw new InputException(
                "bundle",
                $"{Require.Quote(string.Join(' ', words))} {(ways[0] == 0 ? unknown : "can be read in two ways; put commas between the goods")}"
            );
        var names = new List<string>();
        for (var k = 0; k < words.Length; k = next[k])
            names.Add(string.Join(' ', words[k..next[k]]));
        return [.. names];
    }

    [GeneratedRegex(
        """(?:["“](?<quoted>(?>[^"“”]|"")+)["”]|(?<words>[^ ,;:"“”][^,;:"“”]*))(?: ?: ?(?<count>[0-9]{1,6})(?=[ ,;]|$))?"""
    )]
    private static partial Regex RunPattern();
}

namespace Ica.Files;

/// <summary>Splits a phrase at its spaces, where the known names leave exactly one way to do so.</summary>
internal sealed class WordSplitter(Func<string, bool> isName)
{
    private const int MostWordsInName = 8;

    /// <summary>Null if the words make no known names.</summary>
    public string[]? Split(Phrase phrase)
    {
        if (isName(phrase.Text))
            return [phrase.Text];

        var words = phrase.Words;
        var readings = ReadingsFromEachWord(words);
        if (readings[0].Count == 0)
            return null;

        const string TwoWays = "can be read in two ways; put commas between the goods";
        Require.That(readings[0].Count == 1, "bundle", $"{Require.Quote(phrase.Text)} {TwoWays}");

        var names = new List<string>();
        for (var start = 0; start < words.Length; start = readings[start].FirstNameEnd)
            names.Add(Join(words[start..readings[start].FirstNameEnd]));
        return [.. names];
    }

    private static string Join(string[] words) => string.Join(' ', words);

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

    /// <summary>The ways to read some words as names, counted up to two, and where one way's first name ends.</summary>
    private readonly record struct Readings(int Count, int FirstNameEnd);
}

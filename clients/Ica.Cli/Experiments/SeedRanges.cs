namespace Ica.Cli.Experiments;

/// <summary>Seeds as text: ranges and single seeds, such as 1-10,15.</summary>
internal static class SeedRanges
{
    private const int MostSeedsInRange = 100_000;
    private const long NotASeed = -1;
    private const char EnDash = '\u2013';

    public static long[] Parse(string text, string field)
    {
        var ranges = text.Replace(EnDash, '-').Split(',', StringSplitOptions.TrimEntries);
        var seeds = ranges.SelectMany(range => SeedsIn(range, field));
        return [.. seeds.Distinct()];
    }

    private static IEnumerable<long> SeedsIn(string range, string field)
    {
        var ends = range.Split('-', StringSplitOptions.TrimEntries);
        var first = ParseSeed(ends[0]);
        var last = ParseSeed(ends[^1]);

        var isRange = ends.Length <= 2 && first != NotASeed && last >= first;
        Require.That(isRange, field, $"{Require.Quote(range)} is not a seed or a range such as 1-100");
        Require.AtMost(last - first, MostSeedsInRange, field, "seeds");

        var count = (int)(last - first + 1);
        return Enumerable.Range(0, count).Select(offset => first + offset);
    }

    private static long ParseSeed(string text) => long.TryParse(text, out var seed) ? seed : NotASeed;
}

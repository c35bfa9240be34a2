using System.Diagnostics.CodeAnalysis;

namespace Ica.Core;

/// <summary>Checks on input.</summary>
internal static class Require
{
    private const int MostQuotedCharacters = 60;

    public static void That([DoesNotReturnIf(false)] bool condition, string field, string reason)
    {
        if (!condition)
            throw new InputException(field, reason);
    }

    public static int InRange(int value, int least, int most, string field)
    {
        if (value >= least && value <= most)
            return value;
        throw new InputException(field, $"must be from {least} to {most}, not {value}");
    }

    /// <summary>NaN is in no range.</summary>
    public static double InRange(double value, double least, double most, string field)
    {
        if (value >= least && value <= most)
            return value;
        throw new InputException(field, $"must be a number from {least:G6} to {most:G6}, not {value}");
    }

    public static double Amount(double value, string field) => InRange(value, 0, Limits.Amount, field);

    public static void AtMost(long count, long limit, string field, string what)
    {
        if (count > limit)
            throw new InputException(field, $"{count} {what} exceed the limit of {limit}");
    }

    public static T Defined<T>(T value, string field)
        where T : struct, Enum =>
        Enum.IsDefined(value) ? value : throw new InputException(field, $"{value} is not a known choice");

    public static string Name(string name, string field)
    {
        That(!string.IsNullOrWhiteSpace(name), field, "must not be empty");
        Text(name, field);
        return name;
    }

    public static void Text(string text, string field)
    {
        AtMost(text.Length, Limits.NameLength, field, "characters");
        That(!text.Any(char.IsControl), field, "must not hold line breaks or other control characters");
    }

    /// <summary>Runs a reader, and puts <paramref name="field"/> before the place of any error it finds.</summary>
    public static T Within<T>(string field, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (InputException error)
        {
            throw error.Under(field);
        }
    }

    /// <summary>Reads each element of a repeated field, naming the element in any error.</summary>
    public static TResult[] Each<T, TResult>(IReadOnlyList<T> items, string field, Func<T, TResult> read)
    {
        var results = new TResult[items.Count];
        for (var i = 0; i < results.Length; i++)
        {
            try
            {
                results[i] = read(items[i]);
            }
            catch (InputException error)
            {
                throw error.Under($"{field}[{i}]");
            }
        }

        return results;
    }

    /// <summary>A user's text, made short and printable for a message.</summary>
    public static string Quote(string text)
    {
        var start = text.Take(MostQuotedCharacters);
        var printable = string.Concat(start.Select(character => char.IsControl(character) ? ' ' : character));
        var ellipsis = text.Length > MostQuotedCharacters ? "..." : "";
        return $"'{printable}{ellipsis}'";
    }
}

using System.Diagnostics.CodeAnalysis;

namespace Ica.Core;

/// <summary>Input that the caller must fix. <see cref="Field"/> is the place: a field path, an option, or a file and row.</summary>
internal sealed class InputException(string field, string reason)
    : Exception(field.Length == 0 ? reason : $"{field}: {reason}")
{
    public string Field { get; } = field;

    public string Reason { get; } = reason;
}

/// <summary>Checks on input.</summary>
internal static class Require
{
    public static void That([DoesNotReturnIf(false)] bool condition, string field, string reason)
    {
        if (!condition)
            throw new InputException(field, reason);
    }

    public static int InRange(int value, int least, int most, string field) =>
        value >= least && value <= most
            ? value
            : throw new InputException(field, $"must be from {least} to {most}, not {value}");

    public static double InRange(double value, double least, double most, string field) =>
        value >= least && value <= most
            ? value
            : throw new InputException(field, $"must be a number from {least:G6} to {most:G6}, not {value}");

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
        catch (InputException e)
        {
            throw new InputException(e.Field.Length == 0 ? field : $"{field}.{e.Field}", e.Reason);
        }
    }

    /// <summary>Reads each element of a repeated field, naming the element in any error.</summary>
    public static TResult[] Each<T, TResult>(IReadOnlyList<T> items, string field, Func<T, TResult> read)
    {
        var results = new TResult[items.Count];
        var i = 0;
        try
        {
            for (; i < results.Length; i++)
                results[i] = read(items[i]);
            return results;
        }
        catch (InputException e)
        {
            throw new InputException(e.Field.Length == 0 ? $"{field}[{i}]" : $"{field}[{i}].{e.Field}", e.Reason);
        }
    }

    /// <summary>A user's text, made short and printable for a message.</summary>
    public static string Quote(string text) =>
        $"'{string.Concat(text.Take(60).Select(c => char.IsControl(c) ? ' ' : c))}{(text.Length > 60 ? "..." : "")}'";
}

using System.Globalization;

namespace Ica.Files;

/// <summary>The number in a setting. Each method gives null for other text.</summary>
internal static class NumberText
{
    private const double Percent = 100;

    /// <summary>A number as YAML has it: with a decimal point, and only underscores between its digits.</summary>
    public static double? Plain(string text)
    {
        var isNumber = double.TryParse(WithoutUnderscores(text), NumberStyles.Float, null, out var number);
        return isNumber && double.IsFinite(number) ? number : null;
    }

    /// <summary>Also a percentage, and any notation that has only one reading, such as 0,5 or 1,200,000.</summary>
    public static double? Real(string text) => text.EndsWith('%') ? Typed(text[..^1].TrimEnd()) / Percent : Typed(text);

    public static long? Whole(string text)
    {
        // A double could not hold every seed.
        if (long.TryParse(WithoutUnderscores(text), NumberStyles.Float, null, out var exact))
            return exact;

        return Typed(text) is { } number && double.IsInteger(number) && Math.Abs(number) <= Limits.Amount
            ? (long)number
            : null;
    }

    private static double? Typed(string text)
    {
        if (Plain(text) is { } number)
            return number;

        var written = WrittenAmount.Of(new Cell(text));
        var hasOneReading = written.ShownMark != DecimalMark.Unspecified || written.WithPoint == written.WithComma;
        return hasOneReading && written.Currency is "" ? written.WithPoint ?? written.WithComma : null;
    }

    private static string WithoutUnderscores(string text) => text.Replace("_", "", StringComparison.Ordinal);
}

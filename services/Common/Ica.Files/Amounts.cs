using System.Globalization;
using System.Text.RegularExpressions;

namespace Ica.Files;

internal enum DecimalMark
{
    Unspecified,
    Point,
    Comma,
}

/// <summary>
/// Reads amounts as people write them, and never guesses. Each is read twice, with a decimal point and with a decimal comma.
/// One that only fits one way settles the way for its column; one that fits both with different results needs that.
/// </summary>
internal static partial class Amounts
{
    private const string Currency =
        @"(?:US|CA|AU|NZ|HK|MX|[ACRS])?\p{Sc}|EUR|USD|GBP|CHF|JPY|CNY|CAD|AUD|NZD|SEK|NOK|DKK|PLN|CZK|HUF|INR|BRL|MXN|ZAR|KRW|SGD|HKD|TRY|kr\.?|Fr\.|zł|Kč";

    public static bool IsCurrency(string text) => CurrencyPattern().IsMatch(text);

    /// <param name="error">Makes the exception for the cell at a position.</param>
    public static double?[] Read(Cell[] cells, DecimalMark mark, bool signed, Func<int, string, Exception> error)
    {
        var readings = new (double? Point, double? Comma)[cells.Length];
        var (witness, currency) = ("--decimal", "");
        foreach (var (k, cell) in cells.Index().Where(entry => !entry.Item.IsEmpty))
        {
            var parts = AmountPattern().Match(cell.Text);
            var (digits, sign) = (parts.Groups["digits"].Value, parts.Groups["minus"].Success ? -1 : 1);
            var (point, comma) = readings[k] = cell.Number is { } number
                ? (number, number)
                : (sign * Parse(PointPattern(), digits), sign * Parse(CommaPattern(), digits));
            if ((point ?? comma) is not { } some)
                throw error(k, $"{Require.Quote(cell.Text)} is not a number");
            if (some < 0 && !signed)
                throw error(k, $"{Require.Quote(cell.Text)} is negative");
            if (Math.Abs(some) > Limits.Amount)
                throw error(k, $"{Require.Quote(cell.Text)} is above the limit of {Limits.Amount:G3}");

            var symbol = parts.Groups["currency"].Value.ToUpperInvariant() switch
            {
                "€" => "EUR",
                "£" => "GBP",
                "$" or "US$" => "USD",
                var other => other,
            };
            if (symbol != currency && symbol is not "" && currency is not "")
                throw error(k, $"{Require.Quote(cell.Text)} is in another currency than the amounts before it");
            if (symbol is not "")
                currency = symbol;

            var shown =
                point is null ? DecimalMark.Comma
                : comma is null ? DecimalMark.Point
                : mark;
            if (mark != default && shown != mark)
                throw error(
                    k,
                    $"{Require.Quote(cell.Text)} has a decimal {shown.Spelling()}, but {witness} says {mark.Spelling()}"
                );
            if (shown != mark)
                (mark, witness) = (shown, Require.Quote(cell.Text));
        }

        return
        [
            .. readings.Select(
                (reading, k) =>
                    mark switch
                    {
                        DecimalMark.Comma => reading.Comma,
                        _ when mark == DecimalMark.Point || reading.Point == reading.Comma => reading.Point,
                        _ => throw error(
                            k,
                            $"{Require.Quote(cells[k].Text)} could be {reading.Point} or {reading.Comma}; add --decimal point or --decimal comma"
                        ),
                    }
            ),
        ];
    }

    private static double? Parse(Regex pattern, string digits) =>
        pattern.Match(digits) is { Success: true } match && digits.Any(char.IsAsciiDigit)
            ? double.Parse(
                $"0{string.Concat(match.Groups["whole"].Value.Where(char.IsAsciiDigit))}.{match.Groups["fraction"]}0{match.Groups["exponent"]}",
                NumberStyles.Float
            )
            : null;

    [GeneratedRegex($"^(?:{Currency})$", RegexOptions.IgnoreCase)]
    private static partial Regex CurrencyPattern();

    // Letters before a currency sign must be a country's, so "k€" and "M$" are refused rather than read a thousand times too small.
    [GeneratedRegex(
        $@"^'?(?:\+|(?<minus>[-−]))?(?:(?<currency>{Currency}) ?(?<minus>[-−])?)?(?<digits>[0-9.,](?:[0-9.,'’ ]{{0,40}}[0-9.,])?(?:[eE][-+]?[0-9]{{1,3}})?)(?:(?<=[.,])[-–]{{1,2}})?(?(currency)|(?: ?(?<currency>{Currency}))?)$"
    )]
    private static partial Regex AmountPattern();

    // Groups of three digits, or in India of two and then three.
    [GeneratedRegex(
        @"^(?<whole>[0-9]*|[1-9][0-9]{0,2}(?<group>[,'’ ])[0-9]{3}(?:\k<group>[0-9]{3})*(?![eE])|[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3})(?:\.(?<fraction>[0-9]*))?(?<exponent>(?<=[0-9])[eE].*)?$"
    )]
    private static partial Regex PointPattern();

    [GeneratedRegex(
        @"^(?<whole>[0-9]*|[1-9][0-9]{0,2}(?<group>[.'’ ])[0-9]{3}(?:\k<group>[0-9]{3})*(?![eE]))(?:,(?<fraction>[0-9]*))?(?<exponent>(?<=[0-9])[eE].*)?$"
    )]
    private static partial Regex CommaPattern();
}

using System.Globalization;
using System.Text.RegularExpressions;

namespace Ica.Files;

/// <summary>An amount read both with a decimal point and with a decimal comma.</summary>
/// <param name="WithPoint">Null if the text cannot have a decimal point.</param>
/// <param name="WithComma">Null if the text cannot have a decimal comma.</param>
/// <param name="Currency">Empty if the text names none.</param>
internal readonly partial record struct WrittenAmount(double? WithPoint, double? WithComma, string Currency)
{
    // Letters before a currency sign must be a country's, so that "k€" and "M$" are refused rather than read a
    // thousand times too small.
    private const string CurrencySign = @"(?:US|CA|AU|NZ|HK|MX|[ACRS])?\p{Sc}";
    private const string CurrencyCodes =
        "EUR|USD|GBP|CHF|JPY|CNY|CAD|AUD|NZD|SEK|NOK|DKK|PLN|CZK|HUF|INR|BRL|MXN|ZAR|KRW|SGD|HKD|TRY";
    private const string AnyCurrency = $@"{CurrencySign}|{CurrencyCodes}|kr\.?|Fr\.|zł|Kč";

    // The parts of an amount, from left to right. The dash stands for no cents, as in "12,-".
    private const string Sign = @"'?(?:\+|(?<minus>[-−]))?";
    private const string CurrencyBefore = $"(?:(?<currency>{AnyCurrency}) ?(?<minus>[-−])?)?";
    private const string Digits = "(?<digits>[0-9.,](?:[0-9.,'’ ]{0,40}[0-9.,])?(?:[eE][-+]?[0-9]{1,3})?)";
    private const string Dash = "(?:(?<=[.,])[-–]{1,2})?";
    private const string CurrencyAfter = $"(?(currency)|(?: ?(?<currency>{AnyCurrency}))?)";

    // The parts of its digits. Groups have three digits, or in India two and then three.
    private const string GroupsBeforePoint = @"[1-9][0-9]{0,2}(?<group>[,'’ ])[0-9]{3}(?:\k<group>[0-9]{3})*(?![eE])";
    private const string GroupsBeforeComma = @"[1-9][0-9]{0,2}(?<group>[.'’ ])[0-9]{3}(?:\k<group>[0-9]{3})*(?![eE])";
    private const string IndianGroups = "[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3}";
    private const string Fraction = "(?<fraction>[0-9]*)";
    private const string Exponent = "(?<exponent>(?<=[0-9])[eE].*)?";

    /// <summary>The only decimal mark that fits. Unspecified if both do.</summary>
    public DecimalMark ShownMark
    {
        get
        {
            if (WithPoint is null)
                return DecimalMark.Comma;

            return WithComma is null ? DecimalMark.Point : DecimalMark.Unspecified;
        }
    }

    public static bool IsCurrency(string text) => CurrencyPattern().IsMatch(text);

    public static WrittenAmount Of(Cell cell)
    {
        var parts = AmountPattern().Match(cell.Text).Groups;
        var currency = CodeOf(parts["currency"].Value);
        if (cell.Number is { } number)
            return new(number, number, currency);

        var digits = parts["digits"].Value;
        var sign = parts["minus"].Success ? -1 : 1;
        var withPoint = sign * Parse(PointPattern(), digits);
        var withComma = sign * Parse(CommaPattern(), digits);
        return new(withPoint, withComma, currency);
    }

    private static string CodeOf(string currency) =>
        currency.ToUpperInvariant() switch
        {
            "€" => "EUR",
            "£" => "GBP",
            "$" or "US$" => "USD",
            var other => other,
        };

    private static double? Parse(Regex pattern, string digits)
    {
        var match = pattern.Match(digits);
        if (!match.Success || !digits.Any(char.IsAsciiDigit))
            return null;

        var whole = string.Concat(match.Groups["whole"].Value.Where(char.IsAsciiDigit));
        var fraction = match.Groups["fraction"].Value;
        var exponent = match.Groups["exponent"].Value;

        // The zeros stand in for a whole part or a fraction that is left out.
        return double.Parse($"0{whole}.{fraction}0{exponent}", NumberStyles.Float);
    }

    [GeneratedRegex($"^(?:{AnyCurrency})$", RegexOptions.IgnoreCase)]
    private static partial Regex CurrencyPattern();

    [GeneratedRegex($"^{Sign}{CurrencyBefore}{Digits}{Dash}{CurrencyAfter}$")]
    private static partial Regex AmountPattern();

    [GeneratedRegex($@"^(?<whole>[0-9]*|{GroupsBeforePoint}|{IndianGroups})(?:\.{Fraction})?{Exponent}$")]
    private static partial Regex PointPattern();

    [GeneratedRegex($"^(?<whole>[0-9]*|{GroupsBeforeComma})(?:,{Fraction})?{Exponent}$")]
    private static partial Regex CommaPattern();
}

using System.Globalization;
using System.Text.RegularExpressions;

namespace Ica.Files;

/// <summary>An amount read both with a decimal point and with a decimal comma.</summary>
/// <param name="WithPoint">Null if the text cannot have a decimal point.</param>
/// <param name="WithComma">Null if the text cannot have a decimal comma.</param>
/// <param name="Currency">Empty if the text names none.</param>
internal readonly partial record struct WrittenAmount(double? WithPoint, double? WithComma, string Currency)
{
    // The parts of an amount, from left to right. The dash stands for no cents, as in "12,-".
    private const string Sign = @"'?(?:\+|(?<minus>[-−]))?";
    private const string CurrencyBefore = $"(?:(?<currency>{Currencies.Pattern}) ?(?<minus>[-−])?)?";
    private const string Digits = "(?<digits>[0-9.,](?:[0-9.,'’‘ʼ´ ]{0,40}[0-9.,])?(?:[eE][-+]?[0-9]{1,3})?)";
    private const string Dash = "(?:(?<=[.,])[-–]{1,2})?";
    private const string CurrencyAfter = $"(?(currency)|(?: ?(?<currency>{Currencies.Pattern}))?)";

    // The parts of its digits. Groups have three digits, or in India two and then three.
    private const string GroupsBeforePoint =
        @"[1-9][0-9]{0,2}(?<group>[,'’‘ʼ´ ])[0-9]{3}(?:\k<group>[0-9]{3})*(?![eE])";
    private const string GroupsBeforeComma =
        @"[1-9][0-9]{0,2}(?<group>[.'’‘ʼ´ ])[0-9]{3}(?:\k<group>[0-9]{3})*(?![eE])";
    private const string IndianGroups = "[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3}";
    private const string Fraction = "(?<fraction>[0-9]*)";
    private const string Exponent = "(?<exponent>(?<=[0-9])[eE].*)?";

    /// <summary>The decimal mark that its currency suggests.</summary>
    public DecimalMark UsualMark { get; private init; }

    /// <summary>It has digits that a double cannot carry.</summary>
    public bool IsRounded { get; private init; }

    public bool IsNumber => WithPoint is not null || WithComma is not null;

    /// <summary>Its one mark may set off three decimals, or thousands.</summary>
    public bool IsAmbiguous => WithPoint is not null && WithComma is not null && WithPoint != WithComma;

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
        var currency = Currencies.CodeOf(parts["currency"].Value);
        if (cell.Number is { } number)
            return new(number, number, currency);

        var digits = parts["digits"].Value;
        var sign = parts["minus"].Success ? -1 : 1;
        var withPoint = sign * Parse(PointPattern(), digits);
        var withComma = sign * Parse(CommaPattern(), digits);

        // Euros with the sign first and a comma, as in €125,000, are English.
        var isEnglishEuro =
            currency is "EUR" && parts["currency"].Index < parts["digits"].Index && digits.Contains(',');
        return new(withPoint, withComma, currency)
        {
            UsualMark = isEnglishEuro ? DecimalMark.Point : Currencies.UsualMarkOf(currency),
            IsRounded = (withPoint ?? withComma) is { } value && LosesDigits(digits, value),
        };
    }

    private static bool LosesDigits(string written, double value) =>
        SignificantDigits(written) != SignificantDigits(value.ToString("R", CultureInfo.InvariantCulture));

    private static string SignificantDigits(string number)
    {
        var mantissa = number.Split('e', 'E')[0];
        return string.Concat(mantissa.Where(char.IsAsciiDigit)).Trim('0');
    }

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

    [GeneratedRegex($"^(?:{Currencies.Pattern})$", RegexOptions.IgnoreCase)]
    private static partial Regex CurrencyPattern();

    [GeneratedRegex($"^{Sign}{CurrencyBefore}{Digits}{Dash}{CurrencyAfter}$")]
    private static partial Regex AmountPattern();

    [GeneratedRegex($@"^(?<whole>[0-9]*|{GroupsBeforePoint}|{IndianGroups})(?:\.{Fraction})?{Exponent}$")]
    private static partial Regex PointPattern();

    [GeneratedRegex($"^(?<whole>[0-9]*|{GroupsBeforeComma})(?:,{Fraction})?{Exponent}$")]
    private static partial Regex CommaPattern();
}

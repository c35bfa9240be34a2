namespace Ica.Files;

/// <summary>The ways to write a currency beside an amount. None of these currencies has three decimals.</summary>
internal static class Currencies
{
    public const string Pattern = $"{Signs}|(?i:{CodesWithPoint}|{CodesWithComma}|EUR|euros?)|{Abbreviations}";

    // Letters before a currency sign must be a country's, so that "k€" and "M$" are refused rather than read a
    // thousand times too small.
    private const string Signs = @"(?:US|CA|AU|NZ|HK|MX|NT|CN|JP|[ACRS])?\p{Sc}";
    private const string Abbreviations = @"kr\.?|S?Fr\.|Rs\.?|zł|Kč|Ft";

    // By the decimal mark of the currency's own country.
    private const string CodesWithPoint = "USD|GBP|CHF|JPY|CNY|CAD|AUD|NZD|INR|MXN|KRW|SGD|HKD|TWD|THB|ILS|AED";
    private const string CodesWithComma = "SEK|NOK|DKK|ISK|PLN|CZK|HUF|RON|BRL|ZAR|TRY|IDR";

    private static readonly HashSet<string> WithPoint =
    [
        .. CodesWithPoint.Split('|'),
        .. "¥|￥|CN¥|JP¥|₩|₪|A$|AU$|C$|CA$|S$|NZ$|HK$|MX$|NT$".Split('|'),
    ];

    private static readonly HashSet<string> WithComma = [.. CodesWithComma.Split('|'), "EUR", "KR"];

    /// <summary>One name for the spellings of a currency.</summary>
    public static string CodeOf(string currency) =>
        currency.ToUpperInvariant().TrimEnd('.') switch
        {
            "€" or "EURO" or "EUROS" => "EUR",
            "£" => "GBP",
            "$" or "US$" => "USD",
            "R$" => "BRL",
            "₹" or "RS" => "INR",
            "FR" or "SFR" => "CHF",
            "ZŁ" => "PLN",
            "KČ" => "CZK",
            "FT" => "HUF",
            var other => other,
        };

    /// <summary>The decimal mark with which a currency is mostly written.</summary>
    public static DecimalMark UsualMarkOf(string code)
    {
        if (WithPoint.Contains(code))
            return DecimalMark.Point;

        return WithComma.Contains(code) ? DecimalMark.Comma : DecimalMark.Unspecified;
    }
}

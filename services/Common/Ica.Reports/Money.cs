namespace Ica.Reports;

internal static class Money
{
    private const int MostDecimals = 6;

    /// <summary>A double with more than 15 digits is the result of a computation, not an amount as written.</summary>
    private const long MostWrittenDigits = 999_999_999_999_999;

    /// <summary>Two decimals, or as many as a small amount needs.</summary>
    public static string Format(double amount)
    {
        var isSmall = Math.Abs(amount) is > 0 and < 1;
        if (isSmall)
            return amount.ToString("0.00####");

        // Adding zero turns a negative zero, which would print with its sign, into zero.
        return (amount + 0.0).ToString("N2");
    }

    /// <summary>With every decimal that the amount was written with.</summary>
    public static string AsStated(double amount) => FormatWith(DecimalsFor([amount]), amount);

    public static string FormatWith(int decimals, double amount) => (amount + 0.0).ToString($"N{decimals}");

    /// <summary>The decimals for amounts that are shown together: at least two, and enough for each.</summary>
    public static int DecimalsFor(IEnumerable<double> amounts) => amounts.Select(DecimalsFor).Append(2).Max();

    private static int DecimalsFor(double amount)
    {
        var exact = ExactAmount.Of(Math.Abs(amount));
        var isAsWritten = -exact.Exponent <= MostDecimals && exact.Digits <= MostWrittenDigits;
        if (isAsWritten)
            return -exact.Exponent;

        return Math.Abs(amount) < 1 ? MostDecimals : 2;
    }
}

namespace Ica.Reports;

internal static class Money
{
    /// <summary>Two decimals, or as many as a small amount needs.</summary>
    public static string Format(double amount)
    {
        var isSmall = Math.Abs(amount) is > 0 and < 1;
        if (isSmall)
            return amount.ToString("0.00####");

        // Adding zero turns a negative zero, which would print with its sign, into zero.
        return (amount + 0.0).ToString("N2");
    }
}

using System.Globalization;
using System.Numerics;

namespace Ica.Core;

/// <summary>
/// An amount of money as Digits * 10^Exponent, with sums and products that never round. A decimal would not do: its 28
/// digits cannot hold the sum of a very large and a very small bid.
/// </summary>
internal readonly struct ExactAmount(BigInteger digits, int exponent)
    : IAdditionOperators<ExactAmount, ExactAmount, ExactAmount>,
        ISubtractionOperators<ExactAmount, ExactAmount, ExactAmount>,
        IComparable<ExactAmount>
{
    /// <summary>Far more than a double shows.</summary>
    private const int DigitsOfQuotient = 40;

    public BigInteger Digits { get; } = digits;

    public int Exponent { get; } = exponent;

    /// <summary>The shortest decimal that reads back as this number, so 0.29 is 29 cents.</summary>
    public static ExactAmount Of(double amount)
    {
        var parts = amount.ToString("R", CultureInfo.InvariantCulture).Split('E');
        var power = parts.Length > 1 ? int.Parse(parts[1], CultureInfo.InvariantCulture) : 0;

        var mantissa = parts[0];
        var point = mantissa.IndexOf('.');
        var decimals = point < 0 ? 0 : mantissa.Length - point - 1;
        return new(long.Parse(mantissa.Replace(".", ""), CultureInfo.InvariantCulture), power - decimals);
    }

    public static ExactAmount Sum(IEnumerable<ExactAmount> amounts) =>
        amounts.Aggregate(default(ExactAmount), (sum, amount) => sum + amount);

    public static ExactAmount Cost(Bundle bundle, double[] prices) =>
        Sum(bundle.Lots.Select(lot => Of(prices[lot.Good]) * new ExactAmount(lot.Count, 0)));

    public static ExactAmount operator +(ExactAmount left, ExactAmount right)
    {
        var finest = Math.Min(left.Exponent, right.Exponent);
        return new(left.DigitsAt(finest) + right.DigitsAt(finest), finest);
    }

    public static ExactAmount operator -(ExactAmount amount) => new(-amount.Digits, amount.Exponent);

    public static ExactAmount operator -(ExactAmount left, ExactAmount right) => left + -right;

    public static ExactAmount operator *(ExactAmount left, ExactAmount right) =>
        new(left.Digits * right.Digits, left.Exponent + right.Exponent);

    /// <summary>The amount in steps of 10^<paramref name="finest"/>, which must not be coarser than its own.</summary>
    public BigInteger DigitsAt(int finest) => Digits * BigInteger.Pow(10, Exponent - finest);

    /// <summary>The one operation that is not exact: the quotient is cut off, far below any currency's unit.</summary>
    public ExactAmount DividedBy(BigInteger divisor)
    {
        var finest = Exponent - DigitsOfQuotient - (int)BigInteger.Log10(divisor);
        return new(DigitsAt(finest) / divisor, finest);
    }

    /// <summary>The highest whole multiple of the unit that is not above the amount. A unit of 0 keeps it.</summary>
    public ExactAmount RoundedDownTo(double unit)
    {
        if (unit == 0)
            return this;

        var exactUnit = Of(unit);
        var finest = Math.Min(Exponent, exactUnit.Exponent);
        var (units, rest) = BigInteger.DivRem(DigitsAt(finest), exactUnit.DigitsAt(finest));
        return exactUnit * new ExactAmount(rest.Sign < 0 ? units - 1 : units, 0);
    }

    /// <summary>The lowest whole multiple of the unit that is not below the amount. A unit of 0 keeps it.</summary>
    public ExactAmount RoundedUpTo(double unit) => -(-this).RoundedDownTo(unit);

    public int CompareTo(ExactAmount other) => (this - other).Digits.Sign;

    /// <summary>The nearest double.</summary>
    public double ToDouble() => double.Parse(ToString(), CultureInfo.InvariantCulture);

    public override string ToString() => string.Create(CultureInfo.InvariantCulture, $"{Digits}E{Exponent}");
}

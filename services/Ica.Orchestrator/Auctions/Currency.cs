using System.Globalization;

namespace Ica.Orchestrator.Auctions;

/// <summary>
/// Rounds down, to a whole multiple of the unit. So nobody's bid is raised, and nobody pays above a bid. A unit of 0
/// means no rounding. For core payments, see <see cref="Sale.RoundsIntoCore"/>.
/// </summary>
internal readonly record struct Currency(double Unit)
{
    /// <summary>The share of a cost by which its floating-point sum may fall short.</summary>
    private const double NoiseOfCost = 1e-13;

    private const int BitsOfDouble = 53;

    /// <summary>Whether amounts add up as the decimals that they are written as, or else in floating point.</summary>
    public bool IsExact { get; init; }

    /// <summary>
    /// Up to here, doubles are no further apart than the unit's last decimal place, so each multiple of the unit has
    /// one that reads as it. Infinite without a unit.
    /// </summary>
    public double LargestCarried
    {
        get
        {
            if (Unit == 0)
                return double.PositiveInfinity;

            var lastPlace = Math.Pow(10, ExactAmount.Of(Unit).Exponent);
            return Math.ScaleB(1, Math.ILogB(lastPlace) + BitsOfDouble);
        }
    }

    public double Cost(Bundle bundle, double[] prices)
    {
        if (IsExact)
            return Round(ExactAmount.Cost(bundle, prices));

        var cost = bundle.Cost(prices);
        return Round(cost, NoiseOfCost * cost);
    }

    public double Round(ExactAmount amount) => amount.RoundedDownTo(Unit).ToDouble();

    /// <summary>For a supplier's cost, whose savings are thus rounded down.</summary>
    public double RoundUp(double cost) => Math.Abs(Round(ExactAmount.Of(-cost)));

    /// <param name="noise">How far floating-point sums may have put the amount below its true size.</param>
    public double Round(double amount, double noise = 0)
    {
        if (Unit == 0)
            return amount;

        // Decimal arithmetic on the shortest text of the number, so that 0.29 stays 29 cents.
        var written = decimal.Parse(amount.ToString("R"), NumberStyles.Float);
        var allowance = (decimal)Math.Min(noise, Unit / 2);
        var wholeUnits = decimal.Floor((written + allowance) / (decimal)Unit);
        var rounded = wholeUnits * (decimal)Unit;
        return double.Parse(rounded.ToString());
    }
}

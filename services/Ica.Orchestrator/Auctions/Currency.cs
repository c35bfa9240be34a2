using System.Globalization;

namespace Ica.Orchestrator.Auctions;

/// <summary>
/// The one rounding rule: down, to a whole multiple of the unit. So nobody's bid is raised, and nobody pays above a
/// bid. A unit of 0 means no rounding.
/// </summary>
internal readonly record struct Currency(double Unit)
{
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

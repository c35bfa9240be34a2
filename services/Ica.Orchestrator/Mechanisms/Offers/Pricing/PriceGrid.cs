namespace Ica.Orchestrator.Mechanisms.Offers.Pricing;

/// <summary>
/// Rounds prices to steps that people can read. Once values are known, no price is below one step, so that a bidder
/// leaves the goods that it has no use for.
/// </summary>
internal sealed class PriceGrid(Market market)
{
    private const double StepsPerUnitValue = 1000;

    /// <summary>
    /// The currency's unit is the step, unless a typical unit of a good is worth fewer of them than this.
    /// </summary>
    private const double FewestCurrencySteps = 200;

    /// <summary>The most decimals that <see cref="Math.Round(double, int)"/> takes.</summary>
    private const int MostDecimals = 15;

    private readonly double step = StepOf(market);

    public double[] Snapped(double[] netPrices)
    {
        if (step == 0)
            return netPrices;
        return [.. netPrices.Select(price => step * Math.Max(1, Math.Round(price / step)))];
    }

    /// <summary>The prices that a bidder sees.</summary>
    public double[] WithReserves(double[] netPrices)
    {
        var sale = market.History.Sale;
        var largestAmount = sale.LargestAmount;
        var decimals = step == 0 ? MostDecimals : (int)Math.Clamp(Math.Ceiling(-Math.Log10(step)) + 2, 2, MostDecimals);
        return [.. netPrices.Select(Gross)];

        double Gross(double net, int good)
        {
            var reserve = sale.Catalogue.ReservePrices[good];

            // In a purchase, a price beyond the ceiling would ask a supplier to pay.
            var largest = sale.Ceilings?[good] ?? Math.Max(reserve, largestAmount);

            // The rounding only takes floating-point noise out of the last digits.
            return net == 0 ? reserve : Math.Clamp(Math.Round(reserve + net, decimals), reserve, largest);
        }
    }

    private static double StepOf(Market market)
    {
        if (!market.HasAnyValue)
            return 0;

        var currencyUnit = market.History.Sale.Currency.Unit;
        var powerOfTen = Math.Pow(10, Math.Floor(Math.Log10(market.UnitValue / StepsPerUnitValue)));
        var isUnitFineEnough = currencyUnit > 0 && currencyUnit * FewestCurrencySteps <= market.UnitValue;
        return isUnitFineEnough ? currencyUnit * Math.Ceiling(powerOfTen / currencyUnit) : powerOfTen;
    }
}

namespace Ica.Core;

/// <summary>
/// What each good costs a buyer elsewhere. A purchase is a sale of the savings against these prices: a cost is worth
/// the ceiling less that cost, and a supplier is paid the ceiling less what it would pay in the sale.
/// </summary>
/// <remarks>Each restatement is its own inverse, so it turns costs into savings and savings into costs.</remarks>
internal sealed class Ceilings(double[] prices)
{
    private readonly ExactAmount[] exactPrices = [.. prices.Select(ExactAmount.Of)];

    public double this[int good] => prices[good];

    /// <summary>Null unless every good has a ceiling price.</summary>
    public static Ceilings? Of(IReadOnlyList<Good> goods)
    {
        double[] given = [.. goods.Select(good => good.CeilingPrice).OfType<double>()];
        return given.Length > 0 && given.Length == goods.Count ? new Ceilings(given) : null;
    }

    /// <summary>What the bundle costs elsewhere.</summary>
    public ExactAmount PriceOf(Bundle bundle) =>
        ExactAmount.Sum(bundle.Lots.Select(lot => exactPrices[lot.Good] * new ExactAmount(lot.Count, 0)));

    /// <summary>A cost above the ceiling gives negative savings.</summary>
    public double Restate(Bundle bundle, double amount) => (PriceOf(bundle) - ExactAmount.Of(amount)).ToDouble();

    public Report Restate(Report report) => report with { Value = Restate(report.Bundle, report.Value) };

    public Award Restate(Award award) =>
        new(award.Bundle, Restate(award.Bundle, award.Value), Restate(award.Bundle, award.Payment));

    public double[] Restate(double[] unitPrices) =>
        [.. exactPrices.Zip(unitPrices, (ceiling, price) => (ceiling - ExactAmount.Of(price)).ToDouble())];
}

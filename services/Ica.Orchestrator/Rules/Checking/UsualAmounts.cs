namespace Ica.Orchestrator.Rules.Checking;

/// <summary>
/// Tells a slipped digit from a bidder's other bids. Bids are compared by their rate, which is the amount over the
/// bundle's size, and with the quartiles of the others, so that a second slip does not hide the first.
/// </summary>
internal sealed class UsualAmounts
{
    /// <summary>Half of what a slipped digit does, since the true amount may lie anywhere among the others.</summary>
    private const double FarFactor = 5;

    /// <summary>With only one other bid, nothing says which of the two has slipped.</summary>
    private const int FewestOthers = 2;

    private const int Quarters = 4;

    private readonly double[] sizesOfGoods;
    private readonly double[] ascendingRates;

    /// <param name="bids">All of the bidder's, with those that will be judged. A zero is taken as meant.</param>
    public UsualAmounts(IEnumerable<Report> bids, Catalogue catalogue)
    {
        sizesOfGoods = SizesOf(catalogue);
        ascendingRates = [.. bids.Where(bid => bid.Value > 0).Select(RateOf).Order()];
    }

    private int Others => ascendingRates.Length - 1;

    /// <summary>How many rates lie beyond a quartile of the others, counting the one that is judged.</summary>
    private int Outermost => 1 + Others / Quarters;

    public bool IsFarAbove(Report bid) => CanJudge(bid) && RateOf(bid) > FarFactor * ascendingRates[^(Outermost + 1)];

    public bool IsFarBelow(Report bid) => CanJudge(bid) && RateOf(bid) < ascendingRates[Outermost] / FarFactor;

    /// <summary>The bid's amount at the median rate.</summary>
    public double For(Report bid) => ascendingRates[Others / 2] * bid.Bundle.Cost(sizesOfGoods);

    /// <summary>The auctioneer's prices, if every good has one. Otherwise each unit counts the same.</summary>
    private static double[] SizesOf(Catalogue catalogue)
    {
        double[] prices = [.. catalogue.Goods.Select(good => good.CeilingPrice ?? good.ReservePrice)];
        return prices.All(price => price > 0) ? prices : [.. prices.Select(_ => 1.0)];
    }

    private bool CanJudge(Report bid) => bid.Value > 0 && Others >= FewestOthers;

    private double RateOf(Report bid) => bid.Value / bid.Bundle.Cost(sizesOfGoods);
}

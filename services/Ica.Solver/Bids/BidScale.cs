using System.Numerics;

namespace Ica.Solver.Bids;

/// <summary>Turns a market's amounts into whole steps of money, which are all that the search sees.</summary>
internal abstract class BidScale
{
    public static BidScale Of(Market market) =>
        market.Precision == V1.BidPrecision.Exact ? new ExactScale(market) : new RoundedScale(market);

    /// <summary>How far a bid is above the reserve price of its bundle. Null if it is below.</summary>
    public abstract BigInteger? Surplus(Report bid);

    public abstract double ToMoney(BigInteger steps);

    protected static IEnumerable<double> AmountsOf(Bidder bidder) =>
        bidder.Groups.SelectMany(group => group.Bids).Select(bid => bid.Value);
}

/// <summary>A step is the last decimal place that any bid or reserve price uses, so nothing is rounded.</summary>
internal sealed class ExactScale : BidScale
{
    private readonly int exponent;
    private readonly BigInteger[] reservePrices;

    public ExactScale(Market market)
    {
        var amounts = market.Bidders.SelectMany(AmountsOf).Concat(market.Catalogue.ReservePrices);
        exponent = amounts.Min(amount => ExactAmount.Of(amount).Exponent);
        reservePrices = [.. market.Catalogue.ReservePrices.Select(Steps)];
    }

    public override BigInteger? Surplus(Report bid)
    {
        var surplus = Steps(bid.Value) - ReservePrice(bid.Bundle);
        return surplus.Sign < 0 ? null : surplus;
    }

    public override double ToMoney(BigInteger steps) => ToAmount(steps).ToDouble();

    public ExactAmount ToAmount(BigInteger steps) => new(steps, exponent);

    public BigInteger ReservePrice(Bundle bundle) => bundle.Lots.Sum(lot => lot.Count * reservePrices[lot.Good]);

    private BigInteger Steps(double money) => ExactAmount.Of(money).DigitsAt(exponent);
}

/// <summary>
/// A step is the 14th digit of the highest possible total. That hides the noise in computed values, and also small
/// bids beside a huge one. Stored auctions are audited by this arithmetic, so it must not change.
/// </summary>
internal sealed class RoundedScale(Market market) : BidScale
{
    private const int SignificantDigits = 14;

    /// <summary>Keeps the logarithm finite when nobody bids.</summary>
    private const double LeastTotal = 1e-200;

    /// <summary>The amount of money that counts as 1.</summary>
    public double Step { get; } = StepFor(market);

    public override BigInteger? Surplus(Report bid)
    {
        var surplus = bid.Value - market.ReservePrice(bid.Bundle);
        return surplus > -Step / 2 ? Steps(surplus) : null;
    }

    public override double ToMoney(BigInteger steps) => (double)steps * Step;

    public BigInteger Steps(double money) => (long)Math.Round(money / Step);

    private static double StepFor(Market market)
    {
        var highestTotal = market.Bidders.Sum(bidder => AmountsOf(bidder).DefaultIfEmpty().Max());
        var leadingPlace = Math.Floor(Math.Log10(Math.Max(LeastTotal, highestTotal)));
        return Math.Pow(10, leadingPlace - (SignificantDigits - 1));
    }
}

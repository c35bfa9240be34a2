using System.Numerics;
using Ica.Solver.Bids;

namespace Ica.Solver.Payments;

/// <summary>
/// The payments of <see cref="Vcg"/> and <see cref="VcgNearest"/> on bids, without rounding until the end. Amounts
/// are in whole steps above the reserve prices, and arrays have one entry per winner.
/// </summary>
internal sealed class ExactPayments
{
    private readonly Market market;
    private readonly ExactScale scale;
    private readonly Bundle[] bundles;
    private readonly int[] winners;
    private readonly BigInteger[] vcg;

    /// <summary>What each winner adds to the total, which is how far its bid is above its VCG payment.</summary>
    private readonly BigInteger[] mostExtras;

    public ExactPayments(Market market, ExactScale scale, Marginals marginals)
    {
        this.market = market;
        this.scale = scale;
        bundles = marginals.Main.Bundles;
        winners = marginals.Winners;

        var total = TotalSurplus(marginals.Main.WinningBids);
        mostExtras = [.. marginals.BestWithout.Select(best => total - TotalSurplus(best.WinningBids))];

        var bidsWonBy = marginals.Main.WinningBids.ToLookup(bid => bid.Bidder);
        vcg = [.. winners.Select((i, k) => TotalSurplus(bidsWonBy[i]) - mostExtras[k])];
    }

    /// <summary>One per bidder of the market.</summary>
    public double[] AtVcg() => InMoney(Extras.None(winners.Length), roundsUp: false);

    /// <summary>One per bidder of the market. Null if time ran out.</summary>
    /// <param name="weights">See <see cref="CoreWeights"/>.</param>
    public double[]? AtVcgNearest(BigInteger[] weights, OfferSearch findOffer, Budget budget)
    {
        var extras = Extras.None(winners.Length);
        ExactLeastExtras? core = null;
        while (true)
        {
            var kept = KeptByBidder(extras);
            var revenue = Enumerable.Range(0, winners.Length).Sum(k => Paid(k, extras));
            var offer = findOffer(new TrialPayments(i => kept[i], extras.Denominator, revenue));
            if (offer is null)
                return null;

            if (offer.Amount <= revenue)
                return InMoney(extras, roundsUp: market.RoundsIntoCore);

            core ??= new ExactLeastExtras(mostExtras, weights);
            extras = core.With(Outbid(offer, offer.Amount - revenue, extras), budget.Token);
        }
    }

    private BigInteger TotalSurplus(IEnumerable<PlacedBid> bids) => bids.Sum(bid => scale.Surplus(bid.Report)!.Value);

    /// <summary>Over the extras' denominator.</summary>
    private BigInteger Paid(int winner, Extras extras) => vcg[winner] * extras.Denominator + extras.Numerators[winner];

    /// <summary>Over the extras' denominator.</summary>
    private BigInteger[] KeptByBidder(Extras extras)
    {
        var kept = new BigInteger[bundles.Length];
        foreach (var (k, i) in winners.Index())
            kept[i] = mostExtras[k] * extras.Denominator - extras.Numerators[k];
        return kept;
    }

    /// <summary>The winners outside the coalition must together raise their extras by the shortfall.</summary>
    private SumConstraint Outbid(CoalitionOffer offer, BigInteger shortfall, Extras extras)
    {
        int[] outsiders = [.. Enumerable.Range(0, winners.Length).Where(k => !offer.Members.Contains(winners[k]))];
        var needed = shortfall + outsiders.Sum(k => extras.Numerators[k]);

        // The extras cancel out and leave a sum of bids, so the division has no remainder.
        return new(outsiders, Sign: 1, needed / extras.Denominator);
    }

    /// <param name="roundsUp">Payments that are in the core stay there when they rise, as far as the bids.</param>
    private double[] InMoney(Extras extras, bool roundsUp)
    {
        var payments = new double[bundles.Length];
        foreach (var (k, i) in winners.Index())
        {
            var withReserve = Paid(k, extras) + scale.ReservePrice(bundles[i]) * extras.Denominator;
            var payment = scale.ToAmount(withReserve).DividedBy(extras.Denominator);
            var rounded = roundsUp ? RoundedUp(payment, k) : payment.RoundedDownTo(market.CurrencyUnit);
            payments[i] = rounded.ToDouble();
        }

        return payments;
    }

    private ExactAmount RoundedUp(ExactAmount payment, int winner)
    {
        var reservePrice = scale.ReservePrice(bundles[winners[winner]]);
        var bid = scale.ToAmount(reservePrice + vcg[winner] + mostExtras[winner]);
        var raised = payment.RoundedUpTo(market.CurrencyUnit);
        return raised.CompareTo(bid) <= 0 ? raised : bid;
    }
}

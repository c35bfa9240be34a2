namespace Ica.Orchestrator.Mechanisms.Offers.Pricing;

/// <summary>
/// Finds prices that nearly clear the bids without straying far from the last ones, q. It is a proximal bundle step on
/// the dual of the allocation LP. In typical units, it minimises over p at or above 0
/// <code>
/// s.p + sum over bidders of tau log sum over bids exp((v - p.x) / tau) + sum over goods of w (p - q)^2 / 2
/// </code>
/// where the stiffness is w = s / (eta (q + a share of the mean q)), so that prices move in proportion to their size.
/// </summary>
internal sealed class PriceStep(IEnumerable<KnownBidder> bidders, int[] supply, double unitValue)
{
    // A price near 0 can move as if it were this share of the mean price, plus this many typical units.
    private const double MeanPriceShare = 0.3;
    private const double LeastPriceScale = 0.001;

    /// <summary>A bid this many times tau below the best has no weight worth computing.</summary>
    private const double NegligibleExponent = -20;

    private readonly Report[][] bids =
    [
        .. bidders.Select(bidder => bidder.Bids.Where(bid => bid.Bundle.FitsIn(supply)).ToArray()),
    ];

    /// <param name="size">Eta: about the relative change of a price whose good is demanded twice over.</param>
    /// <param name="smoothing">Tau, in typical units: bids whose surplus is this close to the best count too.</param>
    public double[] From(double[] lastPrices, double size, double smoothing)
    {
        double[] anchor = [.. lastPrices.Select(price => price / unitValue)];
        var floor = MeanPriceShare * anchor.Average() + LeastPriceScale;
        double[] stiffness = [.. anchor.Select((price, good) => Math.Max(1, supply[good]) / (size * (price + floor)))];
        var weights = new double[bids.Select(own => own.Length).DefaultIfEmpty().Max()];

        var minimum = ProjectedGradient.Minimise(Objective, anchor, stiffness);
        return [.. minimum.Select(price => price * unitValue)];

        double Objective(double[] prices, double[] gradient)
        {
            var total = 0.0;
            for (var good = 0; good < prices.Length; good++)
            {
                var change = prices[good] - anchor[good];
                total += supply[good] * prices[good] + stiffness[good] * change * change / 2;
                gradient[good] = supply[good] + stiffness[good] * change;
            }

            foreach (var own in bids)
                total += SmoothSurplus(own, prices, smoothing, weights, gradient);
            return total;
        }
    }

    /// <summary>
    /// One bidder's term. Its derivative is minus the demand, with each bid weighted by exp(surplus / tau).
    /// </summary>
    private double SmoothSurplus(Report[] own, double[] prices, double smoothing, double[] weights, double[] gradient)
    {
        var best = 0.0;
        for (var bid = 0; bid < own.Length; bid++)
        {
            weights[bid] = own[bid].Value / unitValue - own[bid].Bundle.Cost(prices);
            best = Math.Max(best, weights[bid]);
        }

        var totalWeight = 0.0;
        for (var bid = 0; bid < own.Length; bid++)
        {
            var exponent = (weights[bid] - best) / smoothing;
            weights[bid] = exponent < NegligibleExponent ? 0 : Math.Exp(exponent);
            totalWeight += weights[bid];
        }

        for (var bid = 0; bid < own.Length; bid++)
        {
            if (weights[bid] == 0)
                continue;

            var bundle = own[bid].Bundle;
            for (var lot = 0; lot < bundle.Goods.Length; lot++)
                gradient[bundle.Goods[lot]] -= weights[bid] / totalWeight * bundle.Counts[lot];
        }

        return best + smoothing * Math.Log(totalWeight);
    }
}

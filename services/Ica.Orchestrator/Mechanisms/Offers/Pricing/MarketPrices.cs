namespace Ica.Orchestrator.Mechanisms.Offers.Pricing;

/// <summary>The prices of the main economy, from round to round.</summary>
internal static class MarketPrices
{
    // The first price step: its size (eta), and its smoothing (tau) in typical units.
    private const double FirstStepSize = 1.1;
    private const double FirstSmoothing = 0.022;

    // Each step that went too far shrinks the later ones by this factor, down to this share in all.
    private const double CautionPerOvershoot = 0.8;
    private const double LeastCaution = 0.3;

    // The opening prices are a share of the values per unit: 1 - Slack / competition, within this range.
    private const double Slack = 0.7;
    private const double LeastValueShare = 0.2;
    private const double MostValueShare = 0.9;

    // A good's own demand, against the average and counted up to twice that, decides this share of its opening price.
    private const double DemandWeight = 0.4;
    private const double MostRelativeDemand = 2;

    public static double[] Next(Market market, OffersSchedule schedule)
    {
        double[][] earlier = [.. market.EarlierPrices];
        var prices = earlier.Length == 0 ? Opening(market) : StepFrom(earlier, market, schedule);
        return new PriceGrid(market).Snapped(prices);
    }

    private static double[] StepFrom(double[][] earlier, Market market, OffersSchedule schedule)
    {
        // The dual value is least at clearing prices. A step that raised it went too far.
        double[] duals = [.. earlier.Select(prices => DualValue(prices, market))];
        var overshoots = duals.Zip(duals.Skip(1)).Count(step => step.Second > step.First);
        var caution = Math.Max(LeastCaution, Math.Pow(CautionPerOvershoot, overshoots));

        var share = schedule.StepShare(market.Round);
        var step = new PriceStep(market.Bidders, market.Supply, market.UnitValue);
        return step.From(earlier[^1], caution * share * FirstStepSize, share * FirstSmoothing);
    }

    private static double DualValue(double[] prices, Market market)
    {
        var priceOfSupply = Bundle.FromCounts(market.Supply).Cost(prices);
        return priceOfSupply + market.Bidders.Sum(bidder => bidder.KnownSurplus(prices, market.Supply));
    }

    /// <summary>From what the bidders took at the reserve prices: who wants a good, and how many want it.</summary>
    private static double[] Opening(Market market)
    {
        var demand = new double[market.Goods];
        var valueOfDemand = new double[market.Goods];
        var free = new double[market.Goods];
        foreach (var bidder in market.Bidders)
        {
            foreach (var (good, count) in bidder.BestBid(free, market.Supply).Bundle.Lots)
            {
                demand[good] += count;
                valueOfDemand[good] += count * market.ValuesPerUnit[bidder.Number];
            }
        }

        var competition = demand.Sum() / market.Supply.Sum();
        var valueShare = Math.Clamp(1 - Slack / competition, LeastValueShare, MostValueShare);
        return [.. Enumerable.Range(0, market.Goods).Select(PriceOf)];

        double PriceOf(int good)
        {
            // One unit of typical value is added, so that a good without demand has a price too.
            var valuePerUnit = (valueOfDemand[good] + market.UnitValue) / (demand[good] + 1);
            var relativeDemand = Math.Min(MostRelativeDemand, demand[good] / (competition * market.Supply[good]));
            return valueShare * valuePerUnit * (1 - DemandWeight + DemandWeight * relativeDemand);
        }
    }
}

using Ica.Orchestrator.Auctions;

namespace Ica.Orchestrator.Mechanisms.Offers.Fitting;

/// <summary>
/// Picks one bid of each bidder, where a unit beyond the supply can be had at a cost and an unsold unit earns
/// something. It anneals for a counted amount of work, and proves nothing: it only steers offers.
/// </summary>
internal sealed class SoftAllocation
{
    private const int Coolings = 3;
    private const int SweepsPerCooling = 20;

    // Each cooling goes from this many typical units down to this share of that.
    private const double FirstTemperature = 0.4;
    private const double LastTemperatureShare = 0.05;

    /// <summary>A bid this many temperatures below the best one is never picked.</summary>
    private const double HopelessTemperatures = 8;

    /// <summary>
    /// The cost of an excess unit, in its price plus a typical unit, at which conflicts hardly ever pay.
    /// </summary>
    private const double ProhibitiveCost = 9;

    private readonly Market market;
    private readonly Report[][] bids;
    private readonly double[] conflictCosts;
    private readonly bool mustBeFeasible;
    private readonly int[] left;
    private readonly int[] picks;

    /// <param name="noise">The standard deviation of a random relative change in each bid.</param>
    public SoftAllocation(Market market, Economy economy, double noise, double[] excessCosts, double[] unsoldGains)
    {
        this.market = market;
        left = [.. market.Supply];
        picks = new int[market.Bidders.Count];

        // Every unit taken forgoes the gain of an unsold one, so an excess unit costs only the rest on top.
        conflictCosts = [.. excessCosts.Zip(unsoldGains, (cost, gain) => cost - gain)];
        bids = [.. market.Bidders.Select(BidsOf)];

        Report[] BidsOf(KnownBidder bidder) =>
            economy.Contains(bidder.Number) ? [.. bidder.Bids.Select(Adjusted)] : [bidder.Bids[0]];

        Report Adjusted(Report bid)
        {
            var disturbed = bid.Value * (1 + noise * market.Random.Normal());
            return bid with { Value = disturbed - bid.Bundle.Cost(unsoldGains) };
        }
    }

    private SoftAllocation(Market market, Economy economy, double noise, double[] excessCosts)
        : this(market, economy, noise, excessCosts, new double[market.Goods]) => mustBeFeasible = true;

    /// <summary>A search whose result fits the supply.</summary>
    public static SoftAllocation Feasible(Market market, Economy economy, double noise)
    {
        var prices = market.LastPlan.MarketPrices ?? new double[market.Goods];
        return new(market, economy, noise, [.. prices.Select(price => ProhibitiveCost * (price + market.UnitValue))]);
    }

    /// <summary>The best of a new search and of the allocations that the last round kept.</summary>
    public static Allocation BestOfBids(Market market)
    {
        var kept = market.LastPlan.Allocations.Select(found => WithoutUnbidBundles(found.Allocation, market));
        return kept.Append(Feasible(market, Economy.Main, noise: 0).Search()).MaxBy(market.WelfareOf)!;
    }

    public Allocation Search()
    {
        int[] best = [.. picks];
        var bestTotal = 0.0;
        var total = 0.0;
        for (var sweep = 0; sweep < Coolings * SweepsPerCooling; sweep++)
        {
            var coolness = sweep % SweepsPerCooling / (SweepsPerCooling - 1.0);
            var temperature = FirstTemperature * market.UnitValue * Math.Pow(LastTemperatureShare, coolness);
            for (var bidder = 0; bidder < bids.Length; bidder++)
            {
                total += Repick(bidder, temperature);
                if (total > bestTotal)
                {
                    bestTotal = total;
                    picks.CopyTo(best, 0);
                }
            }
        }

        Report[] picked = [.. best.Select((pick, bidder) => bids[bidder][pick])];
        return mustBeFeasible ? WithoutConflicts(picked) : new Allocation([.. picked.Select(bid => bid.Bundle)]);
    }

    private static Allocation WithoutUnbidBundles(Allocation allocation, Market market)
    {
        return new([.. market.Bidders.Select(BundleOf)]);

        Bundle BundleOf(KnownBidder bidder) =>
            bidder.BidOn(allocation[bidder.Number]) > 0 ? allocation[bidder.Number] : Bundle.Empty;
    }

    /// <summary>Keeps the bids that still fit, from the highest down.</summary>
    private Allocation WithoutConflicts(Report[] picked)
    {
        int[] unsold = [.. market.Supply];
        var bundles = new Bundle[picked.Length];
        foreach (var (bidder, bid) in picked.Index().OrderByDescending(entry => entry.Item.Value))
        {
            bundles[bidder] = bid.Bundle.FitsIn(unsold) ? bid.Bundle : Bundle.Empty;
            bundles[bidder].AddTo(unsold, -1);
        }

        return new Allocation(bundles);
    }

    /// <summary>
    /// Draws a bidder's bid with chances in proportion to exp(gain / temperature), by adding Gumbel noise to each gain
    /// and taking the largest. Gives the change in the total.
    /// </summary>
    private double Repick(int bidder, double temperature)
    {
        var own = bids[bidder];
        own[picks[bidder]].Bundle.AddTo(left, 1);
        var oldGain = GainOf(own[picks[bidder]]);

        var newGain = 0.0;
        var bestScore = double.NegativeInfinity;
        for (var bid = 0; bid < own.Length; bid++)
        {
            var hopeless = bestScore - HopelessTemperatures * temperature;
            var gain = own[bid].Value < hopeless ? own[bid].Value : GainOf(own[bid]);
            if (gain < hopeless)
                continue;

            var score = gain - temperature * Math.Log(-Math.Log(market.Random.Uniform() + double.Epsilon));
            if (score > bestScore)
            {
                bestScore = score;
                newGain = gain;
                picks[bidder] = bid;
            }
        }

        own[picks[bidder]].Bundle.AddTo(left, -1);
        return newGain - oldGain;
    }

    /// <summary>A bid's value, less the cost of the units that it takes beyond what the others leave.</summary>
    private double GainOf(Report bid)
    {
        var gain = bid.Value;
        var goods = bid.Bundle.Goods;
        var counts = bid.Bundle.Counts;
        for (var lot = 0; lot < goods.Length; lot++)
        {
            var excess = counts[lot] - Math.Max(0, left[goods[lot]]);
            if (excess > 0)
                gain -= excess * conflictCosts[goods[lot]];
        }

        return gain;
    }
}

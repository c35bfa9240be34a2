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

    // In a search for a feasible allocation, an excess unit costs this multiple of its price, and some typical units.
    // A higher cost would keep any bid from ever displacing another.
    private const double ConflictCost = 1.3;
    private const double ConflictFee = 0.3;

    private readonly Market market;
    private readonly Report[][] bids;
    private readonly double[] conflictCosts;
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

    /// <summary>
    /// A good allocation that fits the supply: the best of all sweeps, once their conflicts are resolved.
    /// </summary>
    public static Allocation Feasible(Market market, Economy economy, double noise)
    {
        var prices = market.LastPlan.MarketPrices ?? new double[market.Goods];
        double[] excessCosts = [.. prices.Select(price => ConflictCost * price + ConflictFee * market.UnitValue)];
        var search = new SoftAllocation(market, economy, noise, excessCosts, new double[market.Goods]);
        var resolved = search.Sweeps().Select(_ => search.WithoutConflicts());
        return ToAllocation(resolved.MaxBy(picked => picked.Sum(bid => bid.Value))!);
    }

    /// <summary>The best of a new search and of the allocations that the last round kept.</summary>
    public static Allocation BestOfBids(Market market)
    {
        var kept = market.KeptAllocations.Select(allocation => WithoutUnbidBundles(allocation, market));
        return kept.Append(Feasible(market, Economy.Main, noise: 0)).MaxBy(market.WelfareOf)!;
    }

    /// <summary>The best allocation of all sweeps. Its bundles may overlap.</summary>
    public Allocation Search()
    {
        var best = Picked();
        var bestTotal = 0.0;
        foreach (var total in Sweeps())
        {
            if (total <= bestTotal)
                continue;

            bestTotal = total;
            best = Picked();
        }

        return ToAllocation(best);
    }

    private static Allocation ToAllocation(Report[] picked) => new([.. picked.Select(bid => bid.Bundle)]);

    private static Allocation WithoutUnbidBundles(Allocation allocation, Market market)
    {
        return new([.. market.Bidders.Select(BundleOf)]);

        Bundle BundleOf(KnownBidder bidder) =>
            bidder.BidOn(allocation[bidder.Number]) > 0 ? allocation[bidder.Number] : Bundle.Empty;
    }

    /// <summary>Lets every bidder pick again, sweep after sweep. Gives the total after each.</summary>
    private IEnumerable<double> Sweeps()
    {
        var total = 0.0;
        int[] order = [.. Enumerable.Range(0, bids.Length)];
        for (var sweep = 0; sweep < Coolings * SweepsPerCooling; sweep++)
        {
            var coolness = sweep % SweepsPerCooling / (SweepsPerCooling - 1.0);
            var temperature = FirstTemperature * market.UnitValue * Math.Pow(LastTemperatureShare, coolness);
            foreach (var bidder in market.Random.Shuffle(order))
                total += Repick(bidder, temperature);
            yield return total;
        }
    }

    private Report[] Picked() => [.. picks.Select((pick, bidder) => bids[bidder][pick])];

    /// <summary>
    /// Keeps the picks that still fit, from the highest down. Then each bidder takes its best bid that fits.
    /// </summary>
    private Report[] WithoutConflicts()
    {
        var picked = Picked();
        int[] unsold = [.. market.Supply];
        int[] highestFirst = [.. Enumerable.Range(0, picked.Length).OrderByDescending(bidder => picked[bidder].Value)];
        foreach (var bidder in highestFirst)
        {
            if (!picked[bidder].Bundle.FitsIn(unsold))
                picked[bidder] = bids[bidder][0];
            picked[bidder].Bundle.AddTo(unsold, -1);
        }

        foreach (var bidder in highestFirst)
        {
            picked[bidder].Bundle.AddTo(unsold, 1);
            foreach (var bid in bids[bidder])
            {
                if (bid.Value > picked[bidder].Value && bid.Bundle.FitsIn(unsold))
                    picked[bidder] = bid;
            }

            picked[bidder].Bundle.AddTo(unsold, -1);
        }

        return picked;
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

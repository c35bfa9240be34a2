namespace Ica.Orchestrator.Mechanisms.Offers;

/// <summary>Guesses a bidder's best choice in an offer, from its own answers alone.</summary>
internal static class Suggestion
{
    /// <summary>
    /// A bidder chooses good by good if no more than this share of its changes go against their price.
    /// </summary>
    private const double MostContraryShare = 0.05;

    /// <summary>Fewer changes than this do not show how a bidder chooses.</summary>
    private const int FewestChanges = 6;

    private const int RecentChoices = 2;

    public static Bundle For(KnownBidder bidder, double[] prices, int[] available)
    {
        if (ChoosesGoodByGood(bidder))
        {
            var goodByGood = GoodByGood(bidder, prices, available);
            if (bidder.Limits.Allow(goodByGood))
                return goodByGood;
        }

        var best = bidder.BestBid(prices, available).Bundle;
        if (KeepsToKnownBundles(bidder) && Affordable(bidder, prices, available) is { } untried)
            return untried;

        return best.IsEmpty ? PartOnOffer(bidder, prices, available) : best;
    }

    /// <summary>Such a bidder may be overlooking bundles, and gains nothing from being shown a known one.</summary>
    private static bool KeepsToKnownBundles(KnownBidder bidder)
    {
        var earlier = bidder.Choices.SkipLast(RecentChoices).Select(choice => choice.Chosen).Append(Bundle.Empty);
        return !bidder.Choices.TakeLast(RecentChoices).Select(choice => choice.Chosen).Except(earlier).Any();
    }

    /// <summary>
    /// All that is on offer, if that is new and would beat the known bids at the bidder's highest value.
    /// </summary>
    private static Bundle? Affordable(KnownBidder bidder, double[] prices, int[] available)
    {
        var all = Bundle.FromCounts(available);
        var hopedSurplus = bidder.Bids.Max(bid => bid.Value) - all.Cost(prices);
        var isPromising = hopedSurplus > bidder.KnownSurplus(prices, available);
        return isPromising && !bidder.Record.Knows(all) && bidder.Limits.Allow(all) ? all : null;
    }

    /// <summary>
    /// Whether it takes more of a good only when that good gets cheaper, whatever the other prices do.
    /// </summary>
    private static bool ChoosesGoodByGood(KnownBidder bidder)
    {
        var changes = 0;
        var contraryChanges = 0;
        NetChoice[] choices = [.. bidder.Choices.Where(choice => choice.IsOfAllGoods)];
        foreach (var (before, after) in choices.Zip(choices.Skip(1)))
        {
            var change = after.Chosen.ToCounts(after.Prices.Length);
            before.Chosen.AddTo(change, -1);

            // Dropping or regaining everything at once is the sign of a package.
            var isAllOrNothing = before.Chosen.IsEmpty != after.Chosen.IsEmpty;
            for (var good = 0; good < change.Length; good++)
            {
                var isContrary = change[good] * (after.Prices[good] - before.Prices[good]) > 0;
                changes += change[good] != 0 ? 1 : 0;
                contraryChanges += isContrary || (isAllOrNothing && change[good] != 0) ? 1 : 0;
            }
        }

        return changes >= FewestChanges && contraryChanges <= MostContraryShare * changes;
    }

    /// <summary>Of each good, what it took when that good's price was nearest to the present one.</summary>
    private static Bundle GoodByGood(KnownBidder bidder, double[] prices, int[] available)
    {
        NetChoice[] choices = [.. bidder.Choices.Where(choice => choice.IsOfAllGoods)];
        var counts = new int[prices.Length];
        for (var good = 0; good < counts.Length; good++)
        {
            var nearest = choices.MinBy(choice => Math.Abs(choice.Prices[good] - prices[good]))!;
            counts[good] = Math.Min(available[good], nearest.Chosen[good]);
        }

        return Bundle.FromCounts(counts);
    }

    /// <summary>The available part of a bid that would pay best if value were spread evenly over its units.</summary>
    private static Bundle PartOnOffer(KnownBidder bidder, double[] prices, int[] available)
    {
        var best = Bundle.Empty;
        var bestSurplus = 0.0;
        foreach (var bid in bidder.Bids.Skip(1))
        {
            var counts = new int[prices.Length];
            foreach (var (good, count) in bid.Bundle.Lots)
                counts[good] = Math.Min(count, available[good]);

            var part = Bundle.FromCounts(counts);
            var surplus = bid.Value * part.Size / bid.Bundle.Size - part.Cost(prices);
            if (surplus > bestSurplus)
            {
                best = part;
                bestSurplus = surplus;
            }
        }

        return best;
    }
}

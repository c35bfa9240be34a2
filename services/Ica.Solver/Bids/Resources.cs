namespace Ica.Solver.Bids;

/// <summary>
/// What bids compete for: the goods, a dummy good for each set-aside, and then dummy goods for each bidder that may win
/// several bids. Such a bidder has a dummy for each of its limits, and a private copy of each good that it bids on.
/// Only an abstention competes for the copies: it takes them all, and so excludes every bid of the bidder.
/// </summary>
internal sealed class Resources
{
    private readonly Market market;
    private readonly int[] firstLimit;

    /// <summary>By bidder and good.</summary>
    private readonly Dictionary<int, int>[] copies;

    public Resources(Market market)
    {
        this.market = market;
        firstLimit = new int[market.Bidders.Length];
        copies = [.. market.Bidders.Select(_ => new Dictionary<int, int>())];

        List<int> units = [.. market.Catalogue.Units, .. market.SetAsides.Select(setAside => setAside.Limit.MaxUnits)];
        foreach (var (i, bidder) in market.Bidders.Index().Where(entry => entry.Item.MayWinSeveralBids))
        {
            firstLimit[i] = units.Count;
            units.AddRange(bidder.Limits.Select(limit => limit.MaxUnits));

            foreach (var (good, _) in market.BidsOf(i).SelectMany(bid => bid.Bundle.Lots))
            {
                if (copies[i].TryAdd(good, units.Count))
                    units.Add(market.Catalogue.Units[good]);
            }
        }

        Units = [.. units];
    }

    public int[] Units { get; }

    /// <summary>The bid's goods, and its part of the limits that it shares with other bids.</summary>
    public Bundle TakenBy(PlacedBid bid)
    {
        var bidder = market.Bidders[bid.Bidder];
        var ownLimits = bidder.MayWinSeveralBids ? bidder.Limits : [];
        if (ownLimits.Length == 0 && market.SetAsides.Length == 0)
            return bid.Bundle;

        var firstSetAside = market.Catalogue.Count;
        var ofSetAsides = market.SetAsides.Select(
            (setAside, k) => (firstSetAside + k, setAside.UnitsIn(bid.Bidder, bid.Bundle))
        );
        var ofLimits = ownLimits.Select((limit, k) => (firstLimit[bid.Bidder] + k, limit.UnitsIn(bid.Bundle)));
        return BundleOf(bid.Bundle.Lots.Concat(ofSetAsides).Concat(ofLimits));
    }

    /// <summary>The same, where the bidder may abstain.</summary>
    public Bundle TakenWithCopiesBy(PlacedBid bid)
    {
        var copiedLots = bid.Bundle.Lots.Select(lot => (copies[bid.Bidder][lot.Good], lot.Count));
        return BundleOf(TakenBy(bid).Lots.Concat(copiedLots));
    }

    public Bundle TakenByAbstention(int bidder) => BundleOf(copies[bidder].Values.Select(copy => (copy, Units[copy])));

    private static Bundle BundleOf(IEnumerable<(int Good, int Count)> lots)
    {
        var taken = lots.Where(lot => lot.Count > 0).ToArray();
        return Bundle.FromLots(Array.ConvertAll(taken, lot => lot.Good), Array.ConvertAll(taken, lot => lot.Count));
    }
}

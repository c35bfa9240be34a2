using System.Numerics;

namespace Ica.Solver.Bids;

/// <summary>A market's bids as the search sees them: those that can win, in steps, by bidder and group.</summary>
internal sealed class BidBook
{
    /// <summary>Half a word, so that a sum of priorities cannot overflow.</summary>
    private const int PriorityBits = 32;

    private readonly Market market;
    private readonly BidScale scale;
    private readonly Resources resources;
    private readonly Bid[][][] groupsByBidder;
    private readonly Dictionary<PlacedBid, int> ids = [];
    private int groupCount;

    public BidBook(Market market, BidScale scale, CancellationToken cancel)
    {
        this.market = market;
        this.scale = scale;
        resources = new Resources(market);
        groupsByBidder = new Bid[market.Bidders.Length][][];
        for (var bidder = 0; bidder < groupsByBidder.Length; bidder++)
        {
            cancel.ThrowIfCancellationRequested();
            groupsByBidder[bidder] = EnterBidder(bidder);
        }
    }

    /// <summary>The supply of each of the <see cref="Resources"/>.</summary>
    public int[] Units => resources.Units;

    public Bid[][] GroupsOf(int bidder) => groupsByBidder[bidder];

    public HashSet<int> IdsOf(PlacedBid[] bids) => [.. bids.Where(ids.ContainsKey).Select(bid => ids[bid])];

    /// <summary>
    /// A bidder's groups if it offers its bids less a discount. A bidder that may win several bids gets the discount
    /// only once. So its bids stay whole, and it gets a bid to abstain, which is worth the discount.
    /// </summary>
    /// <param name="denominator">The discount and the result are in steps divided by this.</param>
    public DiscountedBids Discounted(int bidder, BigInteger discount, BigInteger denominator)
    {
        var groups = GroupsOf(bidder);
        if (discount.IsZero || !market.Bidders[bidder].MayWinSeveralBids)
            return new([.. groups.Select(group => Lower(group, discount, denominator))], Excess: 0);

        var wholeGroups = groups.Select(group => Lower(group, discount: 0, denominator));
        var excludable = wholeGroups.Select(group => Array.ConvertAll(group, WithCopies));
        var allCopies = resources.TakenByAbstention(bidder);
        var abstention = new Bid(ids.Count + bidder, groupCount + bidder, allCopies, discount, Priority: 0);
        return new([.. excludable, [abstention]], Excess: discount);
    }

    private static Bid[] Lower(Bid[] group, BigInteger discount, BigInteger denominator)
    {
        var lowered = group.Select(bid => bid with { Surplus = bid.Surplus * denominator - discount, Priority = 0 });
        return [.. lowered.Where(bid => bid.Surplus > 0)];
    }

    private Bid WithCopies(Bid bid) => bid with { Bundle = resources.TakenWithCopiesBy(bid.Placed!.Value) };

    private Bid[][] EnterBidder(int position)
    {
        var bidder = market.Bidders[position];
        var eligible = market.BidsOf(position).Where(bid => bid.Value > 0 && bidder.Limits.Allow(bid.Bundle));
        var byGroup = PlacedBid.Highest(eligible).ToLookup(bid => bid.Group);

        var groups = new Bid[bidder.Groups.Count][];
        for (var group = 0; group < groups.Length; group++)
            groups[group] = EnterGroup(byGroup[group]);
        return groups;
    }

    private Bid[] EnterGroup(IEnumerable<PlacedBid> bids)
    {
        var group = groupCount++;
        var meetingReserve = new List<Bid>();
        foreach (var bid in bids)
        {
            if (scale.Surplus(bid.Report) is not { } surplus)
                continue;

            var id = ids.Count;
            ids.Add(bid, id);
            meetingReserve.Add(new Bid(id, group, resources.TakenBy(bid), surplus, Priority(bid)) { Placed = bid });
        }

        return [.. meetingReserve];
    }

    /// <summary>Stored auctions are audited by the draws for group 0, so those must not change.</summary>
    private long Priority(PlacedBid bid)
    {
        var purpose = bid.Group == 0 ? "tie" : $"tie in group {bid.Group}";
        var draw = Rng.Derive(market.Seed, purpose, [bid.Bidder, .. bid.Bundle.Goods, .. bid.Bundle.Counts]);
        return 1 + (draw >>> PriorityBits);
    }
}

/// <param name="Excess">By how much the groups' winning bids overstate what the bidder offers.</param>
internal sealed record DiscountedBids(Bid[][] Groups, BigInteger Excess);

using System.Numerics;
using Ica.Solver.Bids;

namespace Ica.Solver.Settling;

/// <summary>An allocation, and how far each bidder's winning bids are above their reserve prices, in steps.</summary>
internal sealed record ValuedAllocation(Bundle[] Bundles, PlacedBid[] WinningBids, BigInteger[] Surpluses)
    : Assignment(Bundles, WinningBids)
{
    public BigInteger Total { get; } = Surpluses.Sum(surplus => surplus);

    public IEnumerable<int> Winners => Enumerable.Range(0, Bundles.Length).Where(i => !Bundles[i].IsEmpty);

    public ValuedAllocation Without(int bidder)
    {
        Bundle[] bundles = [.. Bundles];
        BigInteger[] surpluses = [.. Surpluses];
        bundles[bidder] = Bundle.Empty;
        surpluses[bidder] = 0;
        return new(bundles, Array.FindAll(WinningBids, bid => bid.Bidder != bidder), surpluses);
    }
}

/// <summary>An allocation as messages hold it.</summary>
/// <param name="First">The number of each bidder's first winning bid, or 0.</param>
internal sealed record BidNumbers(IReadOnlyList<int> First, IReadOnlyList<V1.FurtherBid> Further);

/// <summary>
/// Values allocations of bids, and writes each as one small number per winning bid. Stored auctions hold such numbers,
/// so the order of the bids must not change.
/// </summary>
internal sealed class Allocations(Market market, BidScale scale)
{
    private static readonly Comparer<PlacedBid> ByGroupThenBundle = Comparer<PlacedBid>.Create(Compare);

    private readonly PlacedBid[]?[] orderedBids = new PlacedBid[market.Bidders.Length][];

    public BidScale Scale => scale;

    public ValuedAllocation Value(Assignment assignment)
    {
        var surpluses = new BigInteger[market.Bidders.Length];
        foreach (var bid in assignment.WinningBids)
            surpluses[bid.Bidder] += scale.Surplus(bid.Report)!.Value;
        return new(assignment.Bundles, assignment.WinningBids, surpluses);
    }

    public BidNumbers Write(ValuedAllocation allocation)
    {
        var first = new int[market.Bidders.Length];
        var further = new List<V1.FurtherBid>();
        foreach (var bid in allocation.WinningBids)
        {
            if (first[bid.Bidder] == 0)
                first[bid.Bidder] = NumberOf(bid);
            else
                further.Add(new() { Bidder = bid.Bidder, Number = NumberOf(bid) });
        }

        return new(first, further);
    }

    /// <summary>Refuses numbers that are not a feasible allocation of bids in the economy.</summary>
    public ValuedAllocation Read(BidNumbers numbers, Problem economy)
    {
        var bids = ReadBids(numbers);
        var winningGroups = bids.DistinctBy(bid => (bid.Bidder, bid.Group));
        Require.That(winningGroups.Count() == bids.Length, "further_bids", "lets two bids of one group win");

        var assignment = market.Assign(bids);
        var bundles = assignment.Bundles;
        var outsiders = Enumerable.Range(0, bundles.Length).Except(economy.Economy);
        Require.That(outsiders.All(i => bundles[i].IsEmpty), "bundles", "gives goods to a bidder outside the economy");
        Require.That(market.Catalogue.Supplies(bundles), "bundles", "gives more units than there are");
        Require.That(market.SetAsides.Allow(bundles), "bundles", "breaks a set-aside");

        var keepsLimits = market.Bidders.Zip(bundles).All(won => won.First.Limits.Allow(won.Second));
        var meetsReserves = bids.All(bid => scale.Surplus(bid.Report) is not null);
        Require.That(keepsLimits && meetsReserves, "bundles", "breaks a limit or a reserve price");
        return Value(assignment);
    }

    private static int Compare(PlacedBid left, PlacedBid right)
    {
        if (left.Group != right.Group)
            return left.Group.CompareTo(right.Group);

        var byGoods = left.Bundle.Goods.SequenceCompareTo(right.Bundle.Goods);
        return byGoods != 0 ? byGoods : left.Bundle.Counts.SequenceCompareTo(right.Bundle.Counts);
    }

    private PlacedBid[] ReadBids(BidNumbers numbers)
    {
        Require.That(numbers.First.Count == market.Bidders.Length, "bundles", "must have one number per bidder");

        var ofWinners = numbers.First.Index().Where(number => number.Item != 0);
        var first = ofWinners.Select(number => BidOf(number.Index, number.Item, $"bundles[{number.Index}]"));
        var further = Require.Each(numbers.Further, "further_bids", ReadFurther);
        return [.. first.Concat(further).Where(bid => !bid.Bundle.IsEmpty)];
    }

    private PlacedBid ReadFurther(V1.FurtherBid message)
    {
        var bidder = Require.InRange(message.Bidder, 0, market.Bidders.Length - 1, "bidder");
        return BidOf(bidder, message.Number, "number");
    }

    private int NumberOf(PlacedBid bid) => 1 + Array.BinarySearch(BidsOf(bid.Bidder), bid, ByGroupThenBundle);

    private PlacedBid BidOf(int bidder, int number, string field)
    {
        var bids = BidsOf(bidder);
        return bids[Require.InRange(number, 1, bids.Length, field) - 1];
    }

    private PlacedBid[] BidsOf(int bidder) =>
        orderedBids[bidder] ??= [.. PlacedBid.Highest(market.BidsOf(bidder)).Order(ByGroupThenBundle)];
}

namespace Ica.Solver.Problems;

/// <summary>A bid, and whose it is.</summary>
/// <param name="Bidder">Its position in the market.</param>
/// <param name="Group">Its position among the bidder's groups. XOR bids are all in group 0.</param>
internal readonly record struct PlacedBid(int Bidder, int Group, Report Report)
{
    public Bundle Bundle => Report.Bundle;

    public double Value => Report.Value;

    /// <summary>Of a group's bids on one bundle, only the highest counts.</summary>
    public static IEnumerable<PlacedBid> Highest(IEnumerable<PlacedBid> bids) =>
        bids.GroupBy(bid => (bid.Bidder, bid.Group, bid.Bundle)).Select(alike => alike.MaxBy(bid => bid.Value));

    public static ExactAmount Total(IEnumerable<PlacedBid> bids) =>
        ExactAmount.Sum(bids.Select(bid => ExactAmount.Of(bid.Value)));
}

using System.Numerics;
using Ica.Core.Models;
using Ica.Solver.Bids;

namespace Ica.Solver.Settling;

/// <summary>One bundle per bidder of the market, and how far each bid is above its reserve price, in steps.</summary>
internal sealed record ValuedAllocation(Bundle[] Bundles, BigInteger[] Surpluses)
{
    public BigInteger Total { get; } = Surpluses.Sum(surplus => surplus);

    public IEnumerable<int> Winners => Enumerable.Range(0, Bundles.Length).Where(i => !Bundles[i].IsEmpty);

    public ValuedAllocation Without(int bidder)
    {
        Bundle[] bundles = [.. Bundles];
        BigInteger[] surpluses = [.. Surpluses];
        bundles[bidder] = Bundle.Empty;
        surpluses[bidder] = 0;
        return new(bundles, surpluses);
    }
}

/// <summary>
/// Values allocations of XOR bids, and writes each as one small number per bidder. Stored auctions hold such numbers,
/// so the order of the bundles must not change.
/// </summary>
internal sealed class Allocations(Market market, BidScale scale)
{
    private static readonly Comparer<Bundle> ByGoodsThenCounts = Comparer<Bundle>.Create(Compare);

    private readonly Bundle[]?[] orderedBundles = new Bundle[market.Bidders.Length][];

    public BidScale Scale => scale;

    public ValuedAllocation Value(Bundle[] bundles) =>
        new(bundles, [.. bundles.Select((bundle, i) => Surplus(i, bundle)!.Value)]);

    public IEnumerable<int> Write(ValuedAllocation allocation) => allocation.Bundles.Select(NumberOf);

    /// <summary>Refuses numbers that are not a feasible allocation of bids in the economy.</summary>
    public ValuedAllocation Read(IReadOnlyList<int> numbers, Problem economy)
    {
        Require.That(numbers.Count == market.Bidders.Length, "bundles", "must have one number per bidder");
        Bundle[] bundles = [.. numbers.Select(BundleOf)];

        var outsiders = Enumerable.Range(0, bundles.Length).Except(economy.Economy);
        Require.That(outsiders.All(i => bundles[i].IsEmpty), "bundles", "gives goods to a bidder outside the economy");
        Require.That(market.Catalogue.Supplies(bundles), "bundles", "gives more units than there are");
        Require.That(bundles.Select(MayWin).All(may => may), "bundles", "breaks a limit or a reserve price");
        return Value(bundles);
    }

    private static int Compare(Bundle left, Bundle right)
    {
        var byGoods = left.Goods.SequenceCompareTo(right.Goods);
        return byGoods != 0 ? byGoods : left.Counts.SequenceCompareTo(right.Counts);
    }

    private bool MayWin(Bundle bundle, int bidder) =>
        market.Bidders[bidder].Limits.Allow(bundle) && Surplus(bidder, bundle) is not null;

    private BigInteger? Surplus(int bidder, Bundle bundle) =>
        bundle.IsEmpty ? 0 : scale.Surplus(new Report(bundle, market.Bidders[bidder].Value(bundle)));

    private int NumberOf(Bundle bundle, int bidder) =>
        bundle.IsEmpty ? 0 : 1 + Array.BinarySearch(BundlesOf(bidder), bundle, ByGoodsThenCounts);

    private Bundle BundleOf(int number, int bidder)
    {
        if (number == 0)
            return Bundle.Empty;

        var bundles = BundlesOf(bidder);
        return bundles[Require.InRange(number, 0, bundles.Length, $"bundles[{bidder}]") - 1];
    }

    private Bundle[] BundlesOf(int bidder)
    {
        var bundles = ((XorBids)market.Bidders[bidder].Model).Bids.Select(bid => bid.Bundle);
        return orderedBundles[bidder] ??= [.. bundles.Distinct().Order(ByGoodsThenCounts)];
    }
}

using Ica.Core.Models;

namespace Ica.Tests.Orchestrator.Rules;

/// <summary>
/// A small random market in whole numbers, with all its allocations listed. A set of bidders is a mask.
/// </summary>
internal sealed class WholeMarket
{
    public const int Bidders = 7;
    public const int Everyone = (1 << Bidders) - 1;

    private const int Goods = 4;
    private const int LocalBidders = 5;

    private readonly Rng rng;
    private readonly int[] units;
    private readonly int[] reserves;
    private readonly Bid[] bids;
    private readonly Cap[] caps;
    private readonly Bid[][] allocations;

    public WholeMarket(Rng rng, int setAsides)
    {
        this.rng = rng;
        units = [.. Enumerable.Range(0, Goods).Select(_ => rng.Below(4) == 0 ? 2 : 1)];
        reserves = [.. units.Select(_ => rng.Below(4))];
        bids = [.. Enumerable.Range(0, Bidders).SelectMany(RandomBids)];
        caps = [.. Enumerable.Range(0, setAsides).Select(_ => RandomCap())];
        allocations = AllAllocations();
    }

    public V1.SolveRequest Request(V1.PaymentRule rule)
    {
        var goods = units.Select((count, g) => new Good($"g{g}", count) { ReservePrice = reserves[g] });
        var request = Markets.Request(new Catalogue(goods), bids.GroupBy(bid => bid.Bidder).Select(ModelOf));
        request.Problems[0].PaymentRule = rule;
        request.SetAsides.Add(caps.Select(cap => cap.ToMessage()));
        return request;
    }

    /// <summary>The best total above the reserve prices that these bidders reach alone.</summary>
    public int WorthOf(int coalition) =>
        allocations.Where(won => won.All(bid => Holds(coalition, bid.Bidder))).Max(won => won.Sum(Surplus));

    /// <summary>Whether no coalition's worth is above what its members keep and the seller gets.</summary>
    public bool IsInCore(IList<V1.Award> awards)
    {
        var revenue = awards.Sum(award => Whole(award.Payment) - ReservePrice(award.Bundle.ToCore().ToCounts(Goods)));
        return Enumerable.Range(0, Everyone + 1).All(coalition => WorthOf(coalition) <= revenue + KeptBy(coalition));

        int KeptBy(int coalition) =>
            awards.Where((_, i) => Holds(coalition, i)).Sum(award => Whole(award.Value) - Whole(award.Payment));
    }

    public bool KeepsSetAsides(IEnumerable<V1.Award> awards)
    {
        var won = awards.Select((award, i) => new Bid(i, Group: 0, award.Bundle.ToCore().ToCounts(Goods), Amount: 0));
        return caps.All(cap => cap.Allows(won));
    }

    private static bool Holds(int coalition, int bidder) => (coalition >> bidder & 1) == 1;

    private static int Whole(double amount)
    {
        Assert.True(double.IsInteger(amount), $"{amount} is not whole.");
        return (int)amount;
    }

    private static ValueModel ModelOf(IEnumerable<Bid> own)
    {
        var byGroup = own.GroupBy(bid => bid.Group, bid => new Report(Bundle.FromCounts(bid.Counts), bid.Amount));
        XorBids[] groups = [.. byGroup.Select(group => new XorBids([.. group]))];
        return groups is [var only] ? only : new OrBids(groups);
    }

    private int ReservePrice(int[] counts) => counts.Zip(reserves, (count, price) => count * price).Sum();

    private int Surplus(Bid bid) => bid.Amount - ReservePrice(bid.Counts);

    private Bid[][] AllAllocations()
    {
        List<Bid[]> found = [Array.Empty<Bid>()];
        foreach (var bid in bids)
        {
            var extended = found.Select(won => won.Append(bid).ToArray()).Where(IsFeasible).ToArray();
            found.AddRange(extended);
        }

        return [.. found];
    }

    private bool IsFeasible(Bid[] won)
    {
        var hasOnePerGroup = won.DistinctBy(bid => (bid.Bidder, bid.Group)).Count() == won.Length;
        var fitsSupply = Enumerable.Range(0, Goods).All(g => won.Sum(bid => bid.Counts[g]) <= units[g]);
        return hasOnePerGroup && fitsSupply && caps.All(cap => cap.Allows(won));
    }

    /// <summary>Two bids, which for one bidder in four may win together.</summary>
    private Bid[] RandomBids(int bidder) => [RandomBid(bidder, group: 0), RandomBid(bidder, rng.Below(4) == 0 ? 1 : 0)];

    private Bid RandomBid(int bidder, int group)
    {
        var counts = new int[Goods];
        foreach (var good in Some(Goods, bidder < LocalBidders ? 1 : 2 + rng.Below(3)))
            counts[good] = 1 + rng.Below(units[good]);
        return new Bid(bidder, group, counts, counts.Sum() * (8 + rng.Below(12)) + rng.Below(3));
    }

    private Cap RandomCap() => new(Some(Bidders, 2 + rng.Below(4)), Some(Goods, 2 + rng.Below(3)), rng.Below(4));

    private int[] Some(int of, int count) => [.. rng.Shuffle([.. Enumerable.Range(0, of)]).Take(count)];

    private sealed record Bid(int Bidder, int Group, int[] Counts, int Amount);

    private sealed record Cap(int[] Members, int[] CappedGoods, int MaxUnits)
    {
        public bool Allows(IEnumerable<Bid> won) =>
            won.Where(bid => Members.Contains(bid.Bidder)).Sum(bid => CappedGoods.Sum(g => bid.Counts[g])) <= MaxUnits;

        public V1.SetAside ToMessage() =>
            new()
            {
                Bidders = { Members.Select(i => $"b{i}") },
                Goods = { CappedGoods.Select(g => $"g{g}") },
                MaxUnits = MaxUnits,
            };
    }
}

using Ica.Orchestrator.Auctions;

namespace Ica.Orchestrator.Mechanisms.Offers;

/// <summary>The goods and what is known of the bidders. All its amounts are net of the reserve prices.</summary>
internal sealed class Market
{
    /// <summary>
    /// One bidder's values count up to this multiple of the median's, so that a slip cannot set the scale.
    /// </summary>
    private const double MostTimesMedian = 8;

    /// <summary>
    /// Offers are made for careless bidders once more than this share of all have shown themselves so.
    /// </summary>
    private const double CarelessShare = 0.2;

    public Market(History history)
    {
        History = history;
        Supply = history.Sale.Catalogue.Units;
        Bidders = [.. history.Sale.Bidders.Select(number => new KnownBidder(history, number))];
        Random = Rng.For(history.Sale.Seed, "offers", history.NextRound);

        double[] positive = [.. Bidders.Select(bidder => bidder.FirstValuePerUnit).Where(value => value > 0).Order()];
        var ceiling = positive.Length == 0 ? 0 : MostTimesMedian * positive[positive.Length / 2];
        ValuesPerUnit = [.. Bidders.Select(bidder => Math.Min(ceiling, bidder.FirstValuePerUnit))];
        UnitValue = ValuesPerUnit.Where(value => value > 0).DefaultIfEmpty().Average();
    }

    public History History { get; }

    /// <summary>The number of the round that is being planned.</summary>
    public int Round => History.NextRound;

    public RoundPlan LastPlan => History.ClosedRounds[^1].Plan;

    /// <summary>The market prices of the closed rounds, in order.</summary>
    public IEnumerable<double[]> EarlierPrices =>
        History.ClosedRounds.Select(round => round.Plan.MarketPrices).OfType<double[]>();

    /// <summary>The main economy's allocations that the last round kept.</summary>
    public IEnumerable<Allocation> KeptAllocations =>
        LastPlan.Allocations.Where(kept => kept.Economy == Economy.Main).Select(kept => kept.Allocation);

    public int[] Supply { get; }

    public int Goods => Supply.Length;

    public IReadOnlyList<KnownBidder> Bidders { get; }

    /// <summary>The source of the round's random choices.</summary>
    public Rng Random { get; }

    /// <summary>For each bidder, the value per unit of its first bid.</summary>
    public double[] ValuesPerUnit { get; }

    /// <summary>What a typical unit is worth: the scale of all prices and tolerances.</summary>
    public double UnitValue { get; }

    /// <summary>Whether anyone has bid above the reserve prices. Until then, there is no scale for prices.</summary>
    public bool HasAnyValue => UnitValue > 0;

    /// <summary>Whether some bidders' own bids show that they did not choose their best bundles.</summary>
    public bool HasMisjudgements => Bidders.Count(bidder => bidder.HasMisjudged) > CarelessShare * Bidders.Count;

    /// <summary>What the whole supply costs at the reserve prices.</summary>
    public double ReserveOfSupply => Bundle.FromCounts(Supply).Cost(History.Sale.Catalogue.ReservePrices);

    public KnownBidder[] MembersOf(Economy economy) => [.. Bidders.Where(bidder => economy.Contains(bidder.Number))];

    /// <summary>The mean, weighted by value, over the bundles that the bidders want at the reserve prices.</summary>
    public double MeanOverWishes(Func<Bundle, double> measure)
    {
        var free = new double[Goods];
        Report[] wishes = [.. Bidders.Select(bidder => bidder.BestBid(free, Supply))];
        return wishes.Sum(wish => wish.Value * measure(wish.Bundle)) / wishes.Sum(wish => wish.Value);
    }

    /// <summary>The welfare of an allocation by the bids. A bundle without a bid counts as unsold.</summary>
    public double WelfareOf(Allocation allocation) =>
        ReserveOfSupply + Bidders.Sum(bidder => bidder.BidOn(allocation[bidder.Number]));

    /// <summary>The units that are left when these bundles are taken; negative where they overlap.</summary>
    public int[] LeftBy(IEnumerable<Bundle> bundles)
    {
        int[] left = [.. Supply];
        foreach (var bundle in bundles)
            bundle.AddTo(left, -1);
        return left;
    }
}

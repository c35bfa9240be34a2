using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Backends;
using Ica.Orchestrator.Mechanisms.Offers.Pricing;

namespace Ica.Orchestrator.Mechanisms.Offers;

/// <summary>
/// Collects a round's queries. It keeps each bidder's allowance, and asks nothing that is already known.
/// </summary>
internal sealed class OfferRound
{
    /// <summary>
    /// An offer that can add less than this many typical units to a known surplus is not worth asking.
    /// </summary>
    private const double LeastGain = 0.002;

    /// <summary>Two offers of the same goods are alike if their prices differ by fewer typical units, in all.</summary>
    private const double LeastPriceDifference = 0.2;

    /// <summary>A round's event must fit a message.</summary>
    private const int MostPricesPerRound = 2_000_000;

    private readonly Market market;
    private readonly PriceGrid grid;
    private readonly int[] allowances;
    private readonly int[] queriesLeft;
    private readonly List<Query>[] asked;
    private readonly List<EconomyAllocation> allocations = [];
    private IReadOnlyList<LearnerState> learnerStates;
    private IReadOnlyList<int> blockOfGood;

    public OfferRound(Market market, OffersSchedule schedule)
    {
        this.market = market;
        IsLast = schedule.IsLastPlanned(market.Round);
        HasPlentyOfQueries = schedule.HasPlentyOfQueries;
        grid = new PriceGrid(market);

        var lastPlan = market.History.ClosedRounds.LastOrDefault()?.Plan;
        learnerStates = lastPlan?.LearnerStates ?? [];
        blockOfGood = lastPlan?.Blocks ?? [];
        asked = [.. market.Bidders.Select(_ => new List<Query>())];

        var mostQueries = MostPricesPerRound / (market.Bidders.Count * market.Goods) * OffersSchedule.OfferCost;
        var records = market.History.Records;
        allowances = [.. records.Select(record => Math.Min(mostQueries, schedule.Allowance(market.Round, record)))];
        queriesLeft = [.. records.Select(schedule.QueriesLeft)];
    }

    /// <summary>Whether no later round is planned to build on its answers.</summary>
    public bool IsLast { get; }

    /// <inheritdoc cref="OffersSchedule.HasPlentyOfQueries"/>
    public bool HasPlentyOfQueries { get; }

    public bool IsEmpty => asked.All(queries => queries.Count == 0);

    public bool HasRoomForOffers => market.Bidders.Any(HasRoomForOffer);

    /// <summary>The most queries that any bidder can still be asked in the round.</summary>
    public int MostRoom => allowances.Max();

    public bool HasRoomForOffer(KnownBidder bidder) => allowances[bidder.Number] >= OffersSchedule.OfferCost;

    /// <summary>Lets the round take one more query of each bidder, at the cost of a later round.</summary>
    public void Borrow()
    {
        for (var bidder = 0; bidder < allowances.Length; bidder++)
            allowances[bidder] = Math.Min(queriesLeft[bidder], allowances[bidder] + 1);
    }

    /// <summary>False, with nothing asked, if the bidder has no room or its answer would tell nothing new.</summary>
    /// <param name="prices">Net of the reserve prices.</param>
    /// <param name="units">Counts below 0 mean none.</param>
    public bool Offer(KnownBidder bidder, double[] prices, int[] units)
    {
        if (!HasRoomForOffer(bidder))
            return false;

        int[] available = [.. units.Select((count, good) => Math.Clamp(count, 0, bidder.MostUnits[good]))];
        var netPrices = grid.Snapped(prices);
        var possibleGain = bidder.SurplusCeiling(netPrices, available) - bidder.KnownSurplus(netPrices, available);
        if (possibleGain <= LeastGain * market.UnitValue)
            return false;

        var suggestion = Suggestion.For(bidder, netPrices, available);
        var offer = new Offer(grid.WithReserves(netPrices), Bundle.FromCounts(available), suggestion);
        if (offer.Available.IsEmpty || asked[bidder.Number].OfType<Offer>().Any(other => AreAlike(offer, other)))
            return false;

        Add(bidder, offer, OffersSchedule.OfferCost);
        return true;
    }

    /// <summary>
    /// False, with nothing asked, if the bidder has no room, may not win the bundle, or was asked it.
    /// </summary>
    public bool AskValue(KnownBidder bidder, Bundle bundle)
    {
        var query = new ValueQuery(bundle);
        var isNew = !bidder.Record.Knows(bundle) && !asked[bidder.Number].Contains(query);
        if (allowances[bidder.Number] < 1 || !isNew || !bidder.Limits.Allow(bundle))
            return false;

        Add(bidder, query, cost: 1);
        return true;
    }

    public void Keep(IEnumerable<EconomyAllocation> found) => allocations.AddRange(found);

    public void Keep(IReadOnlyList<LearnerState> states) => learnerStates = states;

    public void KeepBlocks(IReadOnlyList<int> found) => blockOfGood = found;

    public RoundPlan ToPlan() => new(asked);

    /// <summary>The queries, with all that later rounds build on.</summary>
    public RoundPlan ToPlan(Position position) =>
        new(asked)
        {
            MarketPrices = position.Prices,
            Standing = position.Standing,
            Blocks = blockOfGood,
            LearnerStates = learnerStates,
            Allocations = [.. allocations, new EconomyAllocation(Economy.Main, position.Provisional)],
        };

    private void Add(KnownBidder bidder, Query query, int cost)
    {
        asked[bidder.Number].Add(query);
        allowances[bidder.Number] -= cost;
        queriesLeft[bidder.Number] -= cost;
    }

    private bool AreAlike(Offer first, Offer second)
    {
        if (!first.Available.Equals(second.Available))
            return false;

        var difference = first.Available.Lots.Sum(lot =>
            lot.Count * Math.Abs(first.Prices[lot.Good] - second.Prices[lot.Good])
        );
        return difference <= LeastPriceDifference * market.UnitValue;
    }
}

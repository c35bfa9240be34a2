using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Mechanisms.ValueQueries;

namespace Ica.Orchestrator.Mechanisms.Offers;

/// <summary>
/// Spends spare queries as the joint mechanism does: on the values of the learner's best allocations. That pays where
/// the catalogue describes the goods, bidders want many of them, and the learner predicts their bids.
/// </summary>
internal sealed class LearnedAllocations(Position position, OfferRound round, ITrainer trainer, ISolver solver)
{
    /// <summary>Beyond this many bidders times goods, training and searching take too long for a round.</summary>
    private const int MostBiddersTimesGoods = 2500;

    /// <summary>
    /// The least share of the supply that bidders want at the reserve prices, weighted by their values.
    /// </summary>
    private const double LeastBreadth = 0.4;

    /// <summary>The most error in predicting a bid from the others, as a share of the bids.</summary>
    private const double MostError = 0.1;

    /// <summary>
    /// With fewer bids per bidder, the error says little, and the learner has the benefit of the doubt.
    /// </summary>
    private const int FewestBidsToJudge = 16;

    /// <summary>The search effort of a whole round.</summary>
    private const double RoundEffort = 4;

    private const int MostEconomies = 10;

    private readonly Market market = position.Market;

    /// <param name="isExploring">
    /// Whether the marginal economies use posterior samples in place of the best models.
    /// </param>
    public async Task AskWhereItPredictsWellAsync(bool isExploring)
    {
        var economies = Math.Min(MostEconomies, round.MostRoom);
        if (economies == 0 || !round.HasPlentyOfQueries || !SuitsTheSale())
            return;

        var samples = isExploring ? economies - 1 : 0;
        var beliefs = await Beliefs.LearnAsync(market.History, trainer, samples);
        round.Keep(beliefs.LearnerStates);
        if (!PredictsWell(beliefs))
            return;

        var marginals = position.MarginalsInRotation().Take(economies - 1);
        var explorers = marginals.Select((economy, index) => PanelOf(economy, beliefs.Sample(index)));
        Panel[] panels = [PanelOf(Economy.Main, beliefs.Means), .. explorers];

        var values = new ValueRound(market.History);
        var search = new AllocationSearch(market.History, solver, RoundEffort / economies);
        round.Keep(await search.AskEveryMemberItsBundleAsync(panels, values, hasOtherQueries: _ => false));
        foreach (var (bidder, queries) in market.Bidders.Zip(values.ToPlan().Queries))
        {
            foreach (var query in queries.OfType<ValueQuery>())
                round.AskValue(bidder, query.Bundle);
        }
    }

    private Panel PanelOf(Economy economy, IReadOnlyDictionary<int, Backends.Model> models) =>
        new(models, [.. market.MembersOf(economy).Select(bidder => new Member(bidder.Number, economy))]);

    private bool SuitsTheSale()
    {
        var goods = market.History.Sale.Catalogue.Goods;
        var isDescribed = goods.Any(good => good.Labels.Count > 0 || good.Neighbours.Count > 0);
        var isSmall = market.Bidders.Count * market.Goods <= MostBiddersTimesGoods;
        var breadth = market.MeanOverWishes(wish => wish.Size) / market.Supply.Sum();
        return isDescribed && isSmall && breadth >= LeastBreadth;
    }

    private bool PredictsWell(Beliefs beliefs)
    {
        KnownBidder[] active = [.. market.Bidders.Where(bidder => bidder.Record.Reports.Any())];
        if (active.Max(bidder => bidder.Bids.Length) < FewestBidsToJudge)
            return true;

        var error = active.Sum(bidder => beliefs.HeldOutErrorOf(bidder.Number) ?? MeanBid(bidder));
        return error <= MostError * active.Sum(MeanBid);

        static double MeanBid(KnownBidder bidder) => bidder.Record.Reports.Average(report => report.Value);
    }
}

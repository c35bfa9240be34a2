using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Mechanisms.Offers.Fitting;

namespace Ica.Orchestrator.Mechanisms.Offers.Pricing;

/// <summary>
/// A price round: all goods at the market prices, and further offers for bidders with queries to spare.
/// </summary>
internal sealed class PriceOffers(Position position, OfferRound round)
{
    private const int MostTries = 16;

    /// <summary>
    /// The share of the further offers that are detours. The others are at marginal economies' prices.
    /// </summary>
    private const double DetourShare = 0.4;

    // Before prices have moved, a marginal economy's say little. Offers then scatter around the market prices, by
    // these standard deviations of the logarithm: one for all goods together, and one for each good.
    private const double LevelSpread = 0.3;
    private const double GoodSpread = 0.2;

    private readonly Market market = position.Market;

    /// <summary>False if every bidder's answer is known already.</summary>
    public bool AskAtMarketPrices()
    {
        OfferAllGoods(Economy.Main, position.Prices);
        return !round.IsEmpty;
    }

    public void AskFurther()
    {
        var havePricesMoved = market.LastPlan.MarketPrices is not null;
        foreach (var marginal in position.MarginalsInRotation().Take(MostTries).TakeWhile(_ => round.HasRoomForOffers))
        {
            if (!havePricesMoved)
                OfferAllGoods(Economy.Main, Scattered(position.Prices));
            else if (market.Random.Uniform() < DetourShare)
                new Detours(position, round).Ask(Economy.Main, position.Prices);
            else
                OfferAllGoods(marginal, position.PricesIn(marginal));
        }
    }

    private void OfferAllGoods(Economy economy, double[] prices)
    {
        foreach (var bidder in market.MembersOf(economy))
            round.Offer(bidder, prices, market.Supply);
    }

    private double[] Scattered(double[] prices)
    {
        var level = LevelSpread * market.Random.Normal();
        return [.. prices.Select(price => price * Math.Exp(level + GoodSpread * market.Random.Normal()))];
    }
}

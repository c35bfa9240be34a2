using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Mechanisms.Offers.Blocks;
using Ica.Orchestrator.Mechanisms.Offers.Fitting;
using Ica.Orchestrator.Mechanisms.Offers.Pricing;

namespace Ica.Orchestrator.Mechanisms.Offers;

/// <summary>
/// Each bidder is offered goods at prices, chooses a bundle, and says what it is worth. Price rounds find the bundles
/// that matter, and fitting rounds find bundles that fit together. The constants in this folder were tuned on seeds
/// below 100.
/// </summary>
internal sealed class OffersMechanism(OffersSettings settings) : IMechanism
{
    private readonly OffersSchedule schedule = new(settings);

    public Workload Expect(Sale sale) => new(Math.Min(settings.Rounds, settings.Queries), settings.Queries);

    public async Task<RoundPlan?> NextRoundAsync(History history, ITrainer trainer, ISolver solver)
    {
        if (history.NextRound > settings.Rounds)
            return null;

        var market = new Market(history);
        var round = new OfferRound(market, schedule);
        if (!market.HasAnyValue)
        {
            OpeningOffers.AskAtReservePrices(market, round);
            return round.IsEmpty ? null : round.ToPlan();
        }

        var position = Position.Of(market, MarketPrices.Next(market, schedule));
        if (settings.IsCloseEnough(position.Standing))
            return null;

        // Each step asks what the bidders' allowances still have room for.
        var learner = new LearnedAllocations(position, round, trainer, solver);
        var priceOffers = new PriceOffers(position, round);
        if (history.NextRound <= schedule.LastPriceRound && priceOffers.AskAtMarketPrices())
        {
            await learner.AskWhereItPredictsWellAsync(isExploring: true);
            priceOffers.AskFurther();
            return round.ToPlan(position);
        }

        var deals = new Deals(position, round);
        var fitting = new FittingOffers(position, round, schedule.FittingProgress(history.NextRound));
        deals.AskBestWhereValuesAddUp();
        if (!deals.AreTrusted)
            fitting.AskMainEconomy();

        await learner.AskWhereItPredictsWellAsync(isExploring: false);
        deals.AskFurther();
        fitting.AskFurther();
        return round.IsEmpty ? null : round.ToPlan(position);
    }

    public async Task<Outcome> OutcomeAsync(History history, ISolver solver, PaymentRule rule)
    {
        var outcome = await solver.SettleAllBidsAsync(history, rule);
        return outcome with { WelfareBound = WelfareBound.Of(new Market(history)) };
    }
}

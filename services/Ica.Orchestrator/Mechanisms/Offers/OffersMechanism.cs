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

    public Task<RoundPlan?> NextRoundAsync(History history, ITrainer trainer, ISolver solver) =>
        Task.FromResult(NextRound(history));

    public async Task<Outcome> OutcomeAsync(History history, ISolver solver, PaymentRule rule)
    {
        var outcome = await solver.SettleAllBidsAsync(history, rule);
        return outcome with { WelfareBound = WelfareBound.Of(new Market(history)) };
    }

    private RoundPlan? NextRound(History history)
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

        var prices = MarketPrices.Next(market, schedule);
        var provisional = SoftAllocation.BestOfBids(market);
        var standing = new Standing(market.WelfareOf(provisional), WelfareBound.Of(market));
        if (settings.IsCloseEnough(standing))
            return null;

        var position = new Position(market, prices, provisional, standing);
        if (history.NextRound <= schedule.LastPriceRound)
            new PriceOffers(position, round).AskAll();

        var dealing = Dealing.None;
        if (round.IsEmpty)
        {
            dealing = new Deals(position, round).AskWhereValuesAddUp();
            new FittingOffers(position, round, schedule.FittingProgress(history.NextRound)).AskAll();
        }

        if (round.IsEmpty)
            return null;
        return round.ToPlan() with
        {
            MarketPrices = prices,
            Standing = standing,
            Blocks = dealing.BlockOfGood,
            Allocations =
            [
                .. dealing.Deals.Append(provisional).Select(found => new EconomyAllocation(Economy.Main, found)),
            ],
        };
    }
}

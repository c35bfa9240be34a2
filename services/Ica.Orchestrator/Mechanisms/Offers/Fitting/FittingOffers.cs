using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Mechanisms.Offers.Pricing;

namespace Ica.Orchestrator.Mechanisms.Offers.Fitting;

/// <summary>
/// A fitting round: each bidder is offered what the others' bundles leave, so that the answers fit them.
/// </summary>
/// <param name="progress">How far the fitting rounds have come, from 0 to 1.</param>
internal sealed class FittingOffers(Position position, OfferRound round, double progress)
{
    private const int MostTries = 16;

    /// <summary>The main economy's first offer is a dive until the fitting rounds have come this far.</summary>
    private const double LastDiveProgress = 0.2;

    // Of the further offers, the shares that are dives and detours. The others are overlaps.
    private const double DiveShare = 0.2;
    private const double DetourShare = 0.2;

    // The share of the further offers that serve marginal economies. It is 1 once the main economy has a gap below
    // this.
    private const double MarginalShare = 0.25;
    private const double SettledGap = 0.001;

    /// <summary>
    /// The standard deviation of the relative change in each bid, so that each try finds another allocation.
    /// </summary>
    private const double BidNoise = 0.02;

    // In an overlap, a unit beyond the supply costs a multiple of its price in this range, plus some typical units.
    private const double LeastExcessCost = 1;
    private const double MostExcessCost = 1.5;
    private const double ExcessFee = 0.05;

    // An unsold unit earns a multiple of its price in this range, since some bidder may yet find a use for it.
    private const double LeastUnsoldGain = 0.3;
    private const double MostUnsoldGain = 0.9;

    /// <summary>
    /// Goods in an overlap cost this share of their price, so that bidders leave what they hardly need.
    /// </summary>
    private const double OverlapPriceShare = 0.4;

    // A dive's price step, and the share of the price that unsold goods then keep.
    private const double DiveStepSize = 0.4;
    private const double DiveSmoothing = 0.02;
    private const double UnsoldPriceShare = 0.5;

    /// <summary>Among careless bidders, dives, detours and overlap prices shrink to this share.</summary>
    private const double CarelessTrust = 0.3;

    private readonly Market market = position.Market;

    /// <summary>A bound on careless choices proves nothing.</summary>
    private readonly bool isMainSettled = position.Gap < SettledGap && !position.Market.HasMisjudgements;

    /// <summary>
    /// Prices that are misjudged mislead, so such bidders get more offers in which goods are nearly free.
    /// </summary>
    private readonly double trustInPrices = position.Market.HasMisjudgements ? CarelessTrust : 1;

    public void AskMainEconomy()
    {
        if (isMainSettled || !round.HasRoomForOffers)
            return;

        if (progress < LastDiveProgress * trustInPrices)
            Dive(Economy.Main, position.Prices);
        else
            Overlap(Economy.Main, position.Prices);
    }

    public void AskFurther()
    {
        foreach (var marginal in position.MarginalsInRotation().Take(MostTries).TakeWhile(_ => round.HasRoomForOffers))
        {
            var servesPayments = isMainSettled || market.Random.Uniform() < MarginalShare;
            AskRandomKind(servesPayments ? marginal : Economy.Main);
        }
    }

    private void AskRandomKind(Economy economy)
    {
        var prices = position.PricesIn(economy);
        var draw = market.Random.Uniform() / trustInPrices;
        if (draw < DiveShare)
            Dive(economy, prices);
        else if (draw < DiveShare + DetourShare)
            new Detours(position, round).Ask(economy, prices);
        else
            Overlap(economy, prices);
    }

    /// <summary>
    /// Allocates the bids with a few conflicts allowed. Each bidder is then offered, cheaply, all that the others
    /// leave.
    /// </summary>
    private void Overlap(Economy economy, double[] prices)
    {
        var random = market.Random;
        var fee = ExcessFee * market.UnitValue;
        double[] excessCosts =
        [
            .. prices.Select(price => price * random.Uniform(LeastExcessCost, MostExcessCost) + fee),
        ];
        double[] unsoldGains = [.. prices.Select(price => price * random.Uniform(LeastUnsoldGain, MostUnsoldGain))];
        var allocation = new SoftAllocation(market, economy, BidNoise, excessCosts, unsoldGains).Search();

        var unsold = market.LeftBy(allocation.Bundles);
        double[] lowPrices = [.. prices.Select(price => trustInPrices * OverlapPriceShare * price)];
        foreach (var bidder in market.MembersOf(economy))
        {
            int[] leftByOthers = [.. unsold];
            allocation[bidder.Number].AddTo(leftByOthers, 1);
            round.Offer(bidder, lowPrices, leftByOthers);
        }
    }

    /// <summary>Splits the bidders into two random halves. Each competes for what the other's bundles leave.</summary>
    private void Dive(Economy economy, double[] prices)
    {
        var allocation = SoftAllocation.Feasible(market, economy, BidNoise);
        var unsold = market.LeftBy(allocation.Bundles);

        // Winners come first, so that both halves get their share of them.
        var members = market
            .Random.Shuffle(market.MembersOf(economy))
            .OrderBy(bidder => allocation[bidder.Number].IsEmpty);
        var halves = members.Index().GroupBy(entry => entry.Index % 2, entry => entry.Item);
        foreach (var half in halves.Where(half => half.Any(round.HasRoomForOffer)))
        {
            int[] supply = [.. unsold];
            foreach (var bidder in half)
                allocation[bidder.Number].AddTo(supply, 1);

            var clearing = new PriceStep(half, supply, market.UnitValue).From(prices, DiveStepSize, DiveSmoothing);
            double[] halfPrices =
            [
                .. clearing.Select((price, good) => unsold[good] > 0 ? UnsoldPriceShare * price : price),
            ];
            foreach (var bidder in half)
                round.Offer(bidder, halfPrices, supply);
        }
    }
}

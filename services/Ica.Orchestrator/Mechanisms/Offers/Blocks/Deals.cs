using Ica.Orchestrator.Auctions;

namespace Ica.Orchestrator.Mechanisms.Offers.Blocks;

/// <summary>
/// Where bidders want many goods each, bundles that they chose apart never fit together. But their values then mostly
/// add up over small blocks of goods. A deal is the best allocation under such models, asked as one value query each.
/// </summary>
internal sealed class Deals(Position position, OfferRound round)
{
    /// <summary>Above this misfit, the models are of no use.</summary>
    private const double MostMisfit = 0.05;

    // Deals are trusted if the last one came this close to the best allocation, and the gap is below this.
    private const double TrustedShortfall = 0.005;
    private const double TrustedGap = 0.04;

    private const int MostTries = 30;

    /// <summary>
    /// The share of the further deals that serve marginal economies. The others explore the main one.
    /// </summary>
    private const double MarginalShare = 0.7;

    /// <summary>How far exploring deals stray from the mean, in standard deviations.</summary>
    private const double ExploringSpread = 0.5;

    private readonly Market market = position.Market;
    private readonly bool wasLastDealGood = WasLastDealGood(position);

    /// <summary>Null unless values add up.</summary>
    private BlockModels? models;

    /// <summary>Whether deals have proved so good that they should come before offers.</summary>
    public bool AreTrusted => wasLastDealGood && position.Gap < TrustedGap;

    public void AskBestWhereValuesAddUp()
    {
        var learned = BlockModels.Learn(position);
        round.KeepBlocks(learned.BlockOfGood);
        if (!wasLastDealGood && learned.Misfit > MostMisfit)
            return;

        models = learned;
        round.Borrow();
        Ask(Economy.Main, models.BestAllocation(Economy.Main));
    }

    public void AskFurther()
    {
        if (models is null || !(AreTrusted || round.IsLast))
            return;

        foreach (var marginal in position.MarginalsInRotation().Take(MostTries).TakeWhile(_ => round.MostRoom > 0))
        {
            if (market.Random.Uniform() < MarginalShare)
                Ask(marginal, models.BestAllocation(marginal));
            else
                Ask(Economy.Main, models.SampledAllocation(ExploringSpread));
        }
    }

    private static bool WasLastDealGood(Position position)
    {
        // The last round kept its deals, and then its provisional allocation.
        var market = position.Market;
        var deals = market.KeptAllocations.SkipLast(1).Select(market.WelfareOf);
        return deals.Any(welfare => welfare >= (1 - TrustedShortfall) * position.Standing.Welfare);
    }

    private void Ask(Economy economy, Allocation deal)
    {
        if (economy == Economy.Main)
            round.Keep([new EconomyAllocation(economy, deal)]);

        foreach (var bidder in market.Bidders)
        {
            // The models know nothing of limits, so a bidder who is dealt too much chooses from it.
            var bundle = deal[bidder.Number];
            if (bidder.Limits.Allow(bundle))
                round.AskValue(bidder, bundle);
            else
                round.Offer(bidder, new double[market.Goods], bundle.ToCounts(market.Goods));
        }
    }
}

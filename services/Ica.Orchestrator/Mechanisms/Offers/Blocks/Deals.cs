using Ica.Orchestrator.Auctions;

namespace Ica.Orchestrator.Mechanisms.Offers.Blocks;

/// <summary>What a round's deals leave for later rounds.</summary>
/// <param name="BlockOfGood">Empty if no blocks were looked for.</param>
/// <param name="Deals">The main economy's deals, the likeliest first.</param>
internal sealed record Dealing(IReadOnlyList<int> BlockOfGood, IReadOnlyList<Allocation> Deals)
{
    public static Dealing None { get; } = new([], []);
}

/// <summary>
/// Where bidders want many goods each, bundles that they chose apart never fit together. But their values then mostly
/// add up over small blocks of goods. A deal is the best allocation under such models, asked as one value query each.
/// </summary>
internal sealed class Deals(Position position, OfferRound round)
{
    /// <summary>The standard deviation of a bidder's error in choosing, as a share of a price.</summary>
    private const double Misjudgement = 0.03;

    /// <summary>No good's scale is below this share of the mean price.</summary>
    private const double LeastPriceShare = 0.05;

    /// <summary>Above this misfit, weighted by the bidders' values, the models are of no use.</summary>
    private const double MostMisfit = 0.04;

    // Deals get all queries if the last one came this close to the best allocation, and the gap is below this.
    private const double TrustedShortfall = 0.005;
    private const double TrustedGap = 0.03;

    private const int MostTries = 30;

    /// <summary>
    /// The share of the further deals that serve marginal economies. The others explore the main one.
    /// </summary>
    private const double MarginalShare = 0.7;

    /// <summary>How far exploring deals stray from the mean, in standard deviations.</summary>
    private const double ExploringSpread = 0.5;

    private readonly Market market = position.Market;

    public Dealing AskWhereValuesAddUp()
    {
        var leastPrice = LeastPriceShare * position.Prices.Average();
        double[] scales = [.. position.Prices.Select(price => Math.Max(price, leastPrice))];
        var blockOfGood = market.LastPlan.Blocks is { Count: > 0 } known
            ? known
            : new BlockFinder(market, scales, Misjudgement).BlockOfGood();

        var goodsByBlock = Enumerable.Range(0, market.Goods).GroupBy(good => blockOfGood[good]);
        Block[] blocks = [.. goodsByBlock.Select(goods => new Block([.. goods], market.Supply, scales))];
        BlockPrior[] priors = [.. blocks.Select(block => new BlockPrior(block))];
        BlockModel[] models =
        [
            .. market.Bidders.Select(bidder => new BlockModel(bidder, priors, position, Misjudgement)),
        ];

        var isTrusted = LastDealWasGood();
        if (!isTrusted && MeanMisfit(models) > MostMisfit)
            return new Dealing(blockOfGood, []);

        round.Borrow();
        List<Allocation> deals = [Ask(blocks, [.. models.Select(model => model.Mean)])];
        if (isTrusted || round.IsLast)
            deals.AddRange(AskFurtherDeals(blocks, models));
        return new Dealing(blockOfGood, deals);
    }

    private bool LastDealWasGood()
    {
        // The last round kept its deals, and then its provisional allocation.
        var deals = market.LastPlan.Allocations.SkipLast(1).Select(kept => market.WelfareOf(kept.Allocation));
        var isCompetitive = deals.Any(welfare => welfare >= (1 - TrustedShortfall) * position.Standing.Welfare);
        return isCompetitive && position.Gap < TrustedGap;
    }

    /// <summary>The geometric mean, in which each bidder counts by its best bid and a typical unit.</summary>
    private double MeanMisfit(BlockModel[] models)
    {
        return Math.Exp(models.Sum(model => WeightOf(model) * Math.Log(model.Misfit)) / models.Sum(WeightOf));

        double WeightOf(BlockModel model) => model.BestBid.Value + market.UnitValue;
    }

    /// <summary>Gives those of the main economy.</summary>
    private List<Allocation> AskFurtherDeals(Block[] blocks, BlockModel[] models)
    {
        var mainDeals = new List<Allocation>();
        foreach (var marginal in position.MarginalsInRotation().Take(MostTries).TakeWhile(_ => round.HasRoomForValues))
        {
            if (market.Random.Uniform() < MarginalShare)
                Ask(blocks, [.. models.Select((model, bidder) => marginal.Contains(bidder) ? model.Mean : null)]);
            else
                mainDeals.Add(Ask(blocks, [.. models.Select(model => model.Sample(ExploringSpread, market.Random))]));
        }

        return mainDeals;
    }

    private Allocation Ask(Block[] blocks, double[][]?[] values)
    {
        // A bidder who has never chosen anything is dealt nothing, whatever the prior expects of it.
        var ofActiveBidders = values.Select((own, bidder) => market.ValuesPerUnit[bidder] > 0 ? own : null);
        var deal = BlockAllocation.Best(blocks, [.. ofActiveBidders], market.Supply);
        foreach (var bidder in market.Bidders)
        {
            // The models know nothing of limits, so a bidder who is dealt too much chooses from it.
            var bundle = deal[bidder.Number];
            if (bidder.Limits.Allow(bundle))
                round.AskValue(bidder, bundle);
            else
                round.Offer(bidder, new double[market.Goods], bundle.ToCounts(market.Goods));
        }

        return deal;
    }
}

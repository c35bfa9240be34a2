using Ica.Orchestrator.Auctions;

namespace Ica.Orchestrator.Mechanisms.Offers.Blocks;

/// <summary>A model of every bidder's values as a sum over the same blocks of goods.</summary>
internal sealed class BlockModels
{
    // The standard deviation of a bidder's error in choosing, as a share of a price. The evidence picks one of these.
    private const double CarefulError = 0.03;
    private const double CarelessError = 0.15;

    // Bidders who want fewer goods than this, and whose values are this far from adding up good by good, want
    // packages. No search for blocks would help.
    private const int FewGoods = 12;
    private const double HopelessMisfit = 0.07;

    /// <summary>No good's scale is below this share of the mean price.</summary>
    private const double LeastPriceShare = 0.05;

    private readonly Market market;
    private readonly Block[] blocks;
    private readonly BlockModel[] models;

    private BlockModels(Position position, double[] scales, IReadOnlyList<int> blockOfGood, double misjudgement)
    {
        market = position.Market;
        BlockOfGood = blockOfGood;

        var goodsByBlock = Enumerable.Range(0, market.Goods).GroupBy(good => blockOfGood[good]);
        blocks = [.. goodsByBlock.Select(goods => new Block([.. goods], market.Supply, scales))];
        BlockPrior[] priors = [.. blocks.Select(block => new BlockPrior(block))];
        models = [.. market.Bidders.Select(bidder => new BlockModel(bidder, priors, position, misjudgement))];
    }

    public IReadOnlyList<int> BlockOfGood { get; }

    /// <summary>The geometric mean of the models' misfits. Each counts by its best bid and a typical unit.</summary>
    public double Misfit
    {
        get
        {
            return Math.Exp(models.Sum(model => WeightOf(model) * Math.Log(model.Misfit)) / models.Sum(WeightOf));

            double WeightOf(BlockModel model) => model.BestBid.Value + market.UnitValue;
        }
    }

    /// <summary>The blocks are looked for once in a sale, and kept from then on.</summary>
    public static BlockModels Learn(Position position)
    {
        var market = position.Market;
        var leastPrice = LeastPriceShare * position.Prices.Average();
        double[] scales = [.. position.Prices.Select(price => Math.Max(price, leastPrice))];

        if (market.LastPlan.Blocks is { Count: > 0 } known)
            return Likeliest(Given(known, CarefulError), Given(known, CarelessError));

        var goodByGood = Given([.. Enumerable.Range(0, market.Goods)], CarelessError);
        var wantsFewGoods = market.MeanOverWishes(wish => wish.Goods.Length) < FewGoods;
        if (wantsFewGoods && goodByGood.Misfit > HopelessMisfit)
            return goodByGood;

        var found = new BlockFinder(market, scales, CarefulError).BlockOfGood();
        return Likeliest(Given(found, CarefulError), Given(found, CarelessError), goodByGood);

        BlockModels Given(IReadOnlyList<int> blockOfGood, double error) => new(position, scales, blockOfGood, error);
    }

    public Allocation BestAllocation(Economy economy) => Best(economy, model => model.Mean);

    /// <summary>The main economy's best allocation under one sample of each bidder's values.</summary>
    public Allocation SampledAllocation(double spread) =>
        Best(Economy.Main, model => model.Sample(spread, market.Random));

    private static BlockModels Likeliest(params BlockModels[] rivals) =>
        rivals.MaxBy(rival => rival.models.Sum(model => model.LogEvidence))!;

    private Allocation Best(Economy economy, Func<BlockModel, double[][]> valuesOf)
    {
        var values = models.Select((model, bidder) => TakesPart(bidder) ? valuesOf(model) : null);
        return BlockAllocation.Best(blocks, [.. values], market.Supply);

        // A bidder who has never bid is dealt nothing, whatever the prior expects of it.
        bool TakesPart(int bidder) => economy.Contains(bidder) && market.ValuesPerUnit[bidder] > 0;
    }
}

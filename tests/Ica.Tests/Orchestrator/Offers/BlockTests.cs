using Ica.Orchestrator.Mechanisms.Offers;
using Ica.Orchestrator.Mechanisms.Offers.Blocks;
using Ica.Orchestrator.Messages;
using MathNet.Numerics.Distributions;

namespace Ica.Tests.Orchestrator.Offers;

public sealed class BlockTests
{
    private const double Price = 10;
    private const double Misjudgement = 0.03;
    private const int Goods = 9;

    [Fact]
    public void Sharing_each_block_on_its_own_gives_the_best_allocation() => Verify.ForAll(40, rng =>
        {
            var catalogue = Catalogue.Of([1 + rng.Below(3), 1 + rng.Below(3), 1 + rng.Below(3)]);
            double[] prices = [Price, Price, Price];
            Block[] blocks = [new([0, 2], catalogue.Units, prices), new([1], catalogue.Units, prices)];
            double[][][] values = [RandomValues(), null, RandomValues(), RandomValues()];
            int[] members = [0, 2, 3];

            var found = BlockAllocation.Best(blocks, values, catalogue.Units);

            var best = Histories.BestWelfare(catalogue, members.Select(AllBids));
            Assert.True(catalogue.Supplies(found.Bundles));
            Assert.True(found[1].IsEmpty);
            Verify.Close(best, members.Sum(bidder => ValueOf(bidder, found[bidder])));

            double[][] RandomValues() =>
                [.. blocks.Select(block => block.Counts.Select(_ => rng.Uniform(0, Price)).ToArray())];

            Report[] AllBids(int bidder) =>
                [.. Markets.AllBundles(catalogue).Select(bundle => new Report(bundle, ValueOf(bidder, bundle)))];

            double ValueOf(int bidder, Bundle bundle) =>
                blocks.Zip(values[bidder], (block, own) => own[HoldingIn(block, bundle)] - own[0]).Sum();
        });

    [Fact]
    public void A_good_that_is_counted_in_lots_is_shared_out_to_the_last_unit()
    {
        int[] supply = [1001];
        var block = new Block([0], supply, [Price]);
        double[] falling = [.. block.Counts.Select(counts => Math.Sqrt(counts[0]))];
        double[][] values = [falling];

        var found = BlockAllocation.Best([block], [values, values], supply);

        Assert.Equal(supply[0], found.Bundles.Sum(bundle => bundle.Size));
        Assert.All(found.Bundles, bundle => Assert.InRange(bundle.Size, 450, 550));
    }

    [Theory]
    [InlineData(-0.8, true)]
    [InlineData(0.0, true)]
    [InlineData(0.8, true)]
    [InlineData(-0.8, false)]
    [InlineData(0.8, false)]
    public void A_belief_after_one_choice_has_the_moments_of_the_integrated_posterior(double deviations, bool takes)
    {
        const double LargeMisjudgement = 0.2;
        var prior = new BlockPrior(new Block([0], supply: [1], [Price]));
        var before = new Normal(prior.Mean[1], Math.Sqrt(prior.Covariance[^1]));
        var price = before.Mean + deviations * before.StdDev;
        var sale = Histories.Spec(Catalogue.Of([1]), bidders: 1, new Rng(1)).ToSale();
        var bidder = new TableBidder(sale, 0, bundle => takes ? 2 * price * bundle.Size : 0);
        var history = Histories.Begin(sale).AfterOffer([price], [bidder]);

        var belief = new BlockBelief(prior, new KnownBidder(history, 0), LargeMisjudgement);

        // The tolerances leave room for the small chance of a slip, which the integral ignores.
        var evidence = Integral(_ => 1);
        var mean = Integral(value => value) / evidence;
        var deviation = Math.Sqrt(Integral(value => Math.Pow(value - mean, 2)) / evidence);
        Assert.Equal(0, belief.Mean[0]);
        Assert.Equal(mean, belief.Mean[1], tolerance: 0.05 * before.StdDev);
        Assert.Equal(deviation, Math.Sqrt(belief.Covariance[^1]), tolerance: 0.05 * before.StdDev);
        Assert.Equal(Math.Log(evidence), belief.LogEvidence, tolerance: 0.05);

        double Integral(Func<double, double> function)
        {
            var step = before.StdDev / 100;
            var values = Enumerable.Range(-800, 1601).Select(steps => before.Mean + steps * step);
            return step * values.Sum(value => function(value) * before.Density(value) * ChanceOfChoice(value));
        }

        double ChanceOfChoice(double value) =>
            Normal.CDF(0, LargeMisjudgement * Price, takes ? value - price : price - value);
    }

    [Fact]
    public void Most_planted_blocks_are_found()
    {
        const int Cases = 8;
        const int BlockSize = 3;
        var found = 0;

        Verify.ForAll(Cases, rng =>
        {
            int[][] planted = [.. rng.Shuffle([.. Enumerable.Range(0, Goods)]).Chunk(BlockSize)];
            var blocks = FindBlocks(planted, rng);
            found += planted.Count(goods => blocks.Contains(Bundle.Of(goods)));
        });

        Assert.InRange(found / (double)(Cases * Goods / BlockSize), 0.7, 1);
    }

    [Fact]
    public void Goods_whose_values_add_up_stay_apart()
    {
        int[][] singleGoods = [.. Enumerable.Range(0, Goods).Chunk(1)];

        Verify.ForAll(4, rng => Assert.Equal(Goods, FindBlocks(singleGoods, rng).Length));
    }

    private static int HoldingIn(Block block, Bundle bundle) =>
        Array.FindIndex(block.Counts, counts => counts.SequenceEqual(block.Goods.Select(good => bundle[good])));

    /// <summary>The blocks that are found after ten bidders have chosen at random prices.</summary>
    private static Bundle[] FindBlocks(int[][] planted, Rng rng)
    {
        const int Rounds = 12;
        var sale = Histories.Spec(Catalogue.Of(Enumerable.Repeat(1, Goods)), bidders: 10, rng).ToSale();
        TableBidder[] bidders = [.. sale.Bidders.Select(number => new TableBidder(sale, number, Values(planted, rng)))];
        double[] usualPrices = [.. Enumerable.Repeat(Price, Goods)];

        var history = Histories.Begin(sale);
        for (var round = 0; round < Rounds; round++)
            history = history.AfterOffer([.. usualPrices.Select(price => price * rng.Uniform(0.5, 1.5))], bidders);

        var blockOfGood = new BlockFinder(new Market(history), usualPrices, Misjudgement).BlockOfGood();
        return [.. Enumerable.Range(0, Goods).GroupBy(good => blockOfGood[good]).Select(goods => Bundle.Of(goods))];
    }

    /// <summary>A sum over the blocks, within each of which the goods complement each other.</summary>
    private static Func<Bundle, double> Values(int[][] blocks, Rng rng)
    {
        double[] wholeValues = [.. blocks.Select(goods => goods.Length * Price * rng.Uniform(0.8, 1.2))];
        return bundle =>
            blocks.Zip(wholeValues, (goods, whole) => whole * Math.Pow(goods.Average(good => bundle[good]), 2)).Sum();
    }
}

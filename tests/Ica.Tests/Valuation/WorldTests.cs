using Ica.Valuation;
using Ica.Valuation.Worlds;
using static Ica.Tests.Valuation.TestWorlds;

namespace Ica.Tests.Valuation;

public class WorldTests
{
    private const double RelativeTolerance = 1e-9;
    private const int BundlesDemanded = 20;
    private const int VariationsPerBundle = 200;

    [Theory]
    [InlineData(V1.Domain.Gsvm, "national")]
    [InlineData(V1.Domain.Lsvm, "regional")]
    [InlineData(V1.Domain.Mrvm, "national")]
    [InlineData(V1.Domain.Srvm, "primary")]
    [InlineData(V1.Domain.Slots, "default")]
    [InlineData(V1.Domain.Packages, "default")]
    [InlineData(V1.Domain.Budget, "default")]
    [InlineData(V1.Domain.Bands, "default")]
    public void The_last_bidders_vcg_payment_is_what_the_others_lose(V1.Domain domain, string lastType)
    {
        var world = Draw(domain, seed: 1);
        var withoutLast = new V1.Instance { Domain = domain, Seed = 1 };
        withoutLast.BidderCounts[lastType] = world.Bidders.Count(bidder => bidder.Type == lastType) - 1;
        var welfareWithoutLast = Welfare(Instances.Draw(withoutLast));

        var awards = world.Optimum(withPayments: true, default);

        var lossOfOthers = welfareWithoutLast - awards[..^1].Sum(award => award.Value);
        Assert.True(world.Catalogue.Supplies(awards.Select(award => award.Bundle)));
        Assert.Equal(lossOfOthers, awards[^1].Payment, RelativeTolerance * welfareWithoutLast);
    }

    [Theory]
    [InlineData(V1.Domain.Gsvm, 8)]
    [InlineData(V1.Domain.Lsvm, 8)]
    [InlineData(V1.Domain.Srvm, 80)]
    [InlineData(V1.Domain.Mrvm, 3e7)]
    public void Demands_are_in_order_and_no_bundle_nearby_is_missed(V1.Domain domain, double typicalPrice) =>
        Verify.ForAll(4, rng => CheckDemand(Draw(domain, seed: rng.Below(1000)), typicalPrice, rng));

    private static void CheckDemand(World world, double typicalPrice, Rng rng)
    {
        var position = world.Bidders.Count - 1 - rng.Below(4);
        var bidder = world.Bidders[position];
        var units = world.Catalogue.Units;
        double[] prices = [.. units.Select(_ => rng.Uniform(0.1, 1.5) * typicalPrice)];
        var tolerance = RelativeTolerance * typicalPrice;

        var best = world.Demand(position, Shelf.Of(prices, units), BundlesDemanded);

        Assert.Equal(BundlesDemanded, best.Distinct().Count());
        foreach (var (better, worse) in best.Zip(best.Skip(1)))
            Assert.True(Profit(better) >= Profit(worse) - tolerance);

        var nearby = best.SelectMany(bundle => Variations(bundle, units, rng));
        var passedOver = nearby.Except(best).Where(bidder.Limits.Allow);
        Assert.All(passedOver, bundle => Assert.True(Profit(bundle) <= Profit(best[^1]) + tolerance));

        double Profit(Bundle bundle) => bidder.Value(bundle.ToCounts(units.Length)) - bundle.Cost(prices);
    }

    /// <summary>Copies of the bundle in which about two counts are drawn anew.</summary>
    private static IEnumerable<Bundle> Variations(Bundle bundle, int[] units, Rng rng)
    {
        for (var k = 0; k < VariationsPerBundle; k++)
        {
            var counts = units.Select((most, g) => rng.Below(units.Length) < 2 ? rng.Below(most + 1) : bundle[g]);
            yield return Bundle.FromCounts([.. counts]);
        }
    }
}

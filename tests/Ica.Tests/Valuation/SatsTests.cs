using Ica.Valuation;
using Ica.Valuation.Sats;

namespace Ica.Tests.Valuation;

/// <summary>The figures are from SATS (Weiss, Lubin and Seuken 2017): its output for seed 1, and the optima in its own and PySATS's tests.</summary>
public class SatsTests
{
    [Theory]
    [InlineData(V1.Domain.Gsvm, V1.Variant.Legacy, 565.4007972770055, "000000010101111001", 74.51866014281973)]
    [InlineData(V1.Domain.Gsvm, V1.Variant.Current, 487.2164423922863, "000000010101111001", 47.42096554543073)]
    [InlineData(V1.Domain.Lsvm, V1.Variant.Legacy, 526.8730023083231, "000000000110000100", 50.08964251079753)]
    [InlineData(V1.Domain.Lsvm, V1.Variant.LegacyFlag, 522.8993659031463, "000000000110000100", 35.17573308538239)]
    [InlineData(V1.Domain.Lsvm, V1.Variant.Current, 522.8993659031463, "000000000110000100", 26.459309826308477)]
    [InlineData(
        V1.Domain.Mrvm,
        V1.Variant.Current,
        9824650689.764843,
        "00100000000000000000001000010100100000000010000000100000000000000000000000100000000000001000100100",
        846473483.5491405
    )]
    [InlineData(
        V1.Domain.Srvm,
        V1.Variant.Legacy,
        7057.869345248831,
        "00000000000000000000011111101",
        91.40294584001428
    )]
    [InlineData(
        V1.Domain.Srvm,
        V1.Variant.Current,
        6979.808056495398,
        "00000000000000000000011111101",
        79.9123484854468
    )]
    public void Seed_1_is_the_instance_of_sats(
        V1.Domain domain,
        V1.Variant variant,
        double welfare,
        string bundle,
        double lastBiddersValue
    )
    {
        var world = Instances.Draw(
            new()
            {
                Domain = domain,
                Variant = variant,
                Seed = 1,
            }
        );
        Verify.Close(welfare, Welfare(world));
        Verify.Close(
            lastBiddersValue,
            new DisclosedWorld(world, V1.Disclosure.Anonymous).Value(
                world.Bidders.Count - 1,
                Bundle.FromCounts([.. bundle.Select(c => c - '0')])
            )
        );
    }

    [Fact]
    public void The_published_optima_match()
    {
        Verify.Close(473.603783641, Welfare(Instances.Draw(new() { Domain = V1.Domain.Gsvm, Seed = 10 })));
        Verify.Close(450.315630075, Welfare(Instances.Draw(new() { Domain = V1.Domain.Lsvm, Seed = 2 })));
        Verify.Close(9289249145.43, Welfare(Instances.Draw(new() { Domain = V1.Domain.Mrvm, Seed = 10 })));

        // These three use the seeding shortcuts of SATS, which give the world and the bidders a master each.
        var derived = new JavaRandom(234456867).Open();
        Verify.Close(12262127287.52, Welfare(Mrvm.Draw(new(derived.Open(), derived.Open()), BidderMix.Standard)));
        Verify.Close(
            550.547333429,
            Welfare(Lsvm.Draw(new(new(1498246131808), new(1498246131808)), V1.Variant.Legacy, BidderMix.Standard))
        );
        Verify.Close(
            542.961384741,
            Welfare(Lsvm.Draw(new(new(1498246131808), new(1498246131808)), V1.Variant.LegacyFlag, BidderMix.Standard))
        );
    }

    [Theory]
    [InlineData(V1.Domain.Gsvm, "national")]
    [InlineData(V1.Domain.Lsvm, "regional")]
    [InlineData(V1.Domain.Mrvm, "national")]
    [InlineData(V1.Domain.Srvm, "primary")]
    [InlineData(V1.Domain.Slots, "default")]
    [InlineData(V1.Domain.Packages, "default")]
    [InlineData(V1.Domain.Budget, "default")]
    public void The_last_bidders_vcg_payment_is_what_the_others_lose(V1.Domain domain, string lastType)
    {
        var world = Instances.Draw(new() { Domain = domain, Seed = 1 });
        var smaller = Instances.Draw(
            new()
            {
                Domain = domain,
                Seed = 1,
                BidderCounts = { [lastType] = world.Bidders.Count(bidder => bidder.Type == lastType) - 1 },
            }
        );
        var awards = world.Optimum(true, default);
        Assert.True(world.Catalogue.Supplies(awards.Select(award => award.Bundle)));
        Assert.Equal(
            Welfare(smaller) - awards[..^1].Sum(award => award.Value),
            awards[^1].Payment,
            1e-9 * Welfare(smaller)
        );
    }

    [Theory]
    [InlineData(V1.Domain.Gsvm, 8)]
    [InlineData(V1.Domain.Lsvm, 8)]
    [InlineData(V1.Domain.Srvm, 80)]
    [InlineData(V1.Domain.Mrvm, 3e7)]
    public void Demands_are_in_order_and_no_bundle_nearby_is_missed(V1.Domain domain, double price) =>
        Verify.ForAll(4, rng =>
        {
            var world = Instances.Draw(new() { Domain = domain, Seed = rng.Below(1000) });
            var (i, units) = (world.Bidders.Count - 1 - rng.Below(4), world.Catalogue.Units);
            double[] prices = [.. units.Select(_ => rng.Uniform(0.1, 1.5) * price)];
            var best = world.Demand(i, prices, 20);
            Assert.Equal(20, best.Distinct().Count());
            Assert.All(best.Zip(best.Skip(1)), pair =>
                Assert.True(Profit(pair.First) >= Profit(pair.Second) - 1e-9 * price)
            );
            var nearby = best.SelectMany(bundle =>
                Enumerable
                    .Range(0, 200)
                    .Select(_ =>
                        Bundle.FromCounts([
                            .. units.Select((most, g) => rng.Below(units.Length) < 2 ? rng.Below(most + 1) : bundle[g]),
                        ])
                    )
            );
            Assert.All(nearby.Except(best).Where(world.Bidders[i].Limits.Allow), bundle =>
                Assert.True(Profit(bundle) <= Profit(best[^1]) + 1e-9 * price)
            );

            double Profit(Bundle bundle) => world.Bidders[i].Value(bundle.ToCounts(units.Length)) - bundle.Cost(prices);
        });

    private static double Welfare(World world) => world.Optimum(false, default).Sum(award => award.Value);
}

using Ica.Valuation.Domains.Sats;
using Ica.Valuation.Domains.Sats.MultiRegion;
using Ica.Valuation.Worlds;
using static Ica.Tests.Valuation.TestWorlds;

namespace Ica.Tests.Valuation;

/// <summary>
/// The figures are from SATS (Weiss, Lubin and Seuken 2017): its output for seed 1, and the optima in its own and
/// PySATS's tests.
/// </summary>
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
        var world = Draw(domain, seed: 1, variant);
        var items = new DisclosedWorld(world, V1.Disclosure.Anonymous);
        var lastBidder = world.Bidders.Count - 1;

        Verify.Close(welfare, Welfare(world));
        Verify.Close(lastBiddersValue, items.Value(lastBidder, BundleOfDigits(bundle)));
    }

    [Theory]
    [InlineData(V1.Domain.Gsvm, 10, 473.603783641)]
    [InlineData(V1.Domain.Lsvm, 2, 450.315630075)]
    [InlineData(V1.Domain.Mrvm, 10, 9289249145.43)]
    public void The_published_optima_match(V1.Domain domain, long seed, double welfare)
    {
        var world = Draw(domain, seed);

        Verify.Close(welfare, Welfare(world));
    }

    [Fact]
    public void The_published_mrvm_optimum_matches_when_world_and_bidders_have_a_master_each()
    {
        var seeds = new JavaRandom(234456867).Open();
        var streams = new Streams(World: seeds.Open(), Bidders: seeds.Open());

        var world = Mrvm.Draw(streams, BidderMix.Standard);

        Verify.Close(12262127287.52, Welfare(world));
    }

    [Theory]
    [InlineData(V1.Variant.Legacy, 550.547333429)]
    [InlineData(V1.Variant.LegacyFlag, 542.961384741)]
    public void The_published_lsvm_optima_match_when_world_and_bidders_have_a_master_each(
        V1.Variant variant,
        double welfare
    )
    {
        const long seed = 1498246131808;
        var streams = new Streams(World: new(seed), Bidders: new(seed));

        var world = Lsvm.Draw(streams, variant, BidderMix.Standard);

        Verify.Close(welfare, Welfare(world));
    }
}

using System.Text.Json;
using Ica.Valuation;
using Ica.Valuation.Sats;

namespace Ica.Tests.Valuation;

/// <summary>Against the output of SATS itself (Weiss, Lubin and Seuken 2017).</summary>
public class GoldenTests
{
    [SkippableTheory]
    [InlineData("gsvm-legacy", V1.Domain.Gsvm, V1.Variant.Legacy)]
    [InlineData("gsvm-legacy", V1.Domain.Gsvm, V1.Variant.LegacyFlag)]
    [InlineData("gsvm-current", V1.Domain.Gsvm, V1.Variant.Current)]
    [InlineData("lsvm-legacy", V1.Domain.Lsvm, V1.Variant.Legacy)]
    [InlineData("lsvm-legacy-flag", V1.Domain.Lsvm, V1.Variant.LegacyFlag)]
    [InlineData("lsvm-current", V1.Domain.Lsvm, V1.Variant.Current)]
    [InlineData("mrvm-current", V1.Domain.Mrvm, V1.Variant.Current)]
    [InlineData("mrvm-current", V1.Domain.Mrvm, V1.Variant.Legacy)]
    [InlineData("srvm-legacy", V1.Domain.Srvm, V1.Variant.Legacy)]
    [InlineData("srvm-current", V1.Domain.Srvm, V1.Variant.Current)]
    public void Parameters_values_and_optima_match(string file, V1.Domain domain, V1.Variant variant)
    {
        using var golden = JsonDocument.Parse(File.ReadAllText(Repository.Shared($"sats/golden/{file}.json")));
        foreach (var instance in golden.RootElement.GetProperty("instances").EnumerateArray())
        {
            var world = Instances.Draw(
                new()
                {
                    Domain = domain,
                    Variant = variant,
                    Seed = instance.GetProperty("seed").GetInt64(),
                }
            );
            var items = new DisclosedWorld(world, V1.Disclosure.Anonymous);
            Verify.Close(
                instance.GetProperty("optimum").GetProperty("welfare").GetDouble(),
                world.Optimum(false, default).Sum(award => award.Value)
            );
            if (world is MrvmWorld mrvm)
                AssertNumbers(instance.GetProperty("world").GetProperty("baseCapacities"), mrvm.BaseCapacities);
            Assert.Equal(instance.GetProperty("bidders").GetArrayLength(), world.Bidders.Count);
            foreach (var (i, bidder) in instance.GetProperty("bidders").EnumerateArray().Index())
            {
                Assert.Equal(
                    bidder.GetProperty("type").GetString().ToLowerInvariant(),
                    world.Bidders[i].Type.Replace("-", "")
                );
                foreach (var (name, numbers) in Parameters(world.Bidders[i]))
                    AssertNumbers(bidder.GetProperty("parameters").GetProperty(name), numbers);
                foreach (var pair in bidder.GetProperty("values").EnumerateArray())
                    Verify.Close(
                        pair.GetProperty("value").GetDouble(),
                        items.Value(
                            i,
                            Bundle.FromCounts([.. pair.GetProperty("bundle").GetString().Select(c => c - '0')])
                        )
                    );
            }
        }
    }

    private static void AssertNumbers(JsonElement expected, IEnumerable<double> actual) =>
        Assert.Equal(
            expected.ValueKind switch
            {
                JsonValueKind.Array => expected.EnumerateArray().Select(number => number.GetDouble()),
                JsonValueKind.Null => [],
                _ => [expected.GetDouble()],
            },
            actual,
            (a, b) => Math.Abs(a - b) <= 1e-9 * Math.Abs(a)
        );

    private static double[] Doubles(IEnumerable<int> numbers) => [.. numbers.Select(number => (double)number)];

    private static (string Name, double[] Numbers)[] Parameters(TrueBidder bidder) =>
        bidder switch
        {
            Gsvm.Bidder b =>
            [
                ("itemsOfInterest", Doubles(b.ItemsOfInterest)),
                ("baseValues", b.BaseValues),
                ("maxItems", Doubles(b.Limits.Select(limit => limit.MaxUnits).Where(most => most > 0))),
                (
                    "allowedItems",
                    Doubles(
                        b.Limits.Where(limit => limit.MaxUnits == 0)
                            .SelectMany(limit => Enumerable.Range(0, 18).Except(limit.Goods))
                    )
                ),
            ],
            Lsvm.Bidder b =>
            [
                ("drawOrder", Doubles(b.DrawOrder)),
                ("itemsOfInterest", Doubles(b.DrawOrder.Order())),
                ("baseValues", b.BaseValues),
            ],
            Srvm.Bidder b =>
            [
                ("strength", [b.Strength]),
                ("baseValues", b.BaseValues),
                ("intraBandSynergy", b.IntraBandSynergy),
                ("interBandSynergy", [b.InterBandSynergy]),
            ],
            Mrvm.Bidder b =>
            [
                ("alpha", [b.Alpha]),
                ("beta", b.Beta),
                b.Type == "national"
                    ? ("coverageFactors", b.Coverage)
                    : (
                        b.Type == "local" ? "regionsOfInterest" : "home",
                        Doubles(Enumerable.Range(0, 14).Where(r => b.Discounts[r] == 1))
                    ),
            ],
            _ => throw new ArgumentException(bidder.Type),
        };
}

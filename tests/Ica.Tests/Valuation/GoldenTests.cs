using System.Text.Json;
using Ica.Valuation.Domains.Sats;
using Ica.Valuation.Domains.Sats.MultiRegion;
using Ica.Valuation.Worlds;
using static Ica.Tests.Valuation.TestWorlds;

namespace Ica.Tests.Valuation;

/// <summary>Against the output of SATS itself (Weiss, Lubin and Seuken 2017).</summary>
public class GoldenTests
{
    private const double RelativeTolerance = 1e-9;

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

        foreach (var expected in golden.RootElement.GetProperty("instances").EnumerateArray())
        {
            var world = Draw(domain, expected.GetProperty("seed").GetInt64(), variant);

            AssertWorld(expected, world);
        }
    }

    private static void AssertWorld(JsonElement expected, World world)
    {
        Verify.Close(expected.GetProperty("optimum").GetProperty("welfare").GetDouble(), Welfare(world));
        if (world is MrvmWorld mrvm)
            AssertNumbers(expected.GetProperty("world").GetProperty("baseCapacities"), mrvm.BaseCapacities);

        var bidders = expected.GetProperty("bidders");
        Assert.Equal(bidders.GetArrayLength(), world.Bidders.Count);
        foreach (var (i, bidder) in bidders.EnumerateArray().Index())
        {
            AssertParameters(bidder, world.Bidders[i]);
            AssertValues(bidder, world, i);
        }
    }

    private static void AssertParameters(JsonElement expected, TrueBidder bidder)
    {
        Assert.Equal(expected.GetProperty("type").GetString().ToLowerInvariant(), bidder.Type.Replace("-", ""));
        foreach (var (name, numbers) in Parameters(bidder))
            AssertNumbers(expected.GetProperty("parameters").GetProperty(name), numbers);
    }

    private static void AssertValues(JsonElement expected, World world, int bidder)
    {
        var items = new DisclosedWorld(world, V1.Disclosure.Anonymous);
        foreach (var report in expected.GetProperty("values").EnumerateArray())
        {
            var bundle = BundleOfDigits(report.GetProperty("bundle").GetString());
            Verify.Close(report.GetProperty("value").GetDouble(), items.Value(bidder, bundle));
        }
    }

    private static void AssertNumbers(JsonElement expected, IEnumerable<double> actual)
    {
        var numbers = expected.ValueKind switch
        {
            JsonValueKind.Array => expected.EnumerateArray().Select(number => number.GetDouble()),
            JsonValueKind.Null => [],
            _ => [expected.GetDouble()],
        };
        Assert.Equal(numbers, actual, (a, b) => Math.Abs(a - b) <= RelativeTolerance * Math.Abs(a));
    }

    /// <summary>The bidder's parameters, under the names that the golden files give them.</summary>
    private static Dictionary<string, double[]> Parameters(TrueBidder bidder) =>
        bidder switch
        {
            Gsvm.Bidder gsvm => GsvmParameters(gsvm),
            Lsvm.Bidder lsvm => LsvmParameters(lsvm),
            Srvm.Bidder srvm => SrvmParameters(srvm),
            MrvmBidder mrvm => MrvmParameters(mrvm),
            _ => throw new ArgumentException(bidder.Type),
        };

    private static Dictionary<string, double[]> GsvmParameters(Gsvm.Bidder bidder)
    {
        var allItems = Enumerable.Range(0, bidder.BaseValues.Length);
        var caps = bidder.Limits.Where(limit => limit.MaxUnits > 0);
        var bans = bidder.Limits.Where(limit => limit.MaxUnits == 0);
        return new()
        {
            ["itemsOfInterest"] = Doubles(bidder.ItemsOfInterest),
            ["baseValues"] = bidder.BaseValues,
            ["maxItems"] = Doubles(caps.Select(cap => cap.MaxUnits)),
            ["allowedItems"] = Doubles(bans.SelectMany(ban => allItems.Except(ban.Goods))),
        };
    }

    private static Dictionary<string, double[]> LsvmParameters(Lsvm.Bidder bidder) =>
        new()
        {
            ["drawOrder"] = Doubles(bidder.DrawOrder),
            ["itemsOfInterest"] = Doubles(bidder.DrawOrder.Order()),
            ["baseValues"] = bidder.BaseValues,
        };

    private static Dictionary<string, double[]> SrvmParameters(Srvm.Bidder bidder) =>
        new()
        {
            ["strength"] = [bidder.Strength],
            ["baseValues"] = bidder.BaseValues,
            ["intraBandSynergy"] = bidder.IntraBandSynergy,
            ["interBandSynergy"] = [bidder.InterBandSynergy],
        };

    private static Dictionary<string, double[]> MrvmParameters(MrvmBidder bidder)
    {
        var parameters = new Dictionary<string, double[]>
        {
            ["alpha"] = [bidder.ValuePerSubscriber],
            ["beta"] = bidder.MarketShares,
        };

        var undiscounted = Doubles(Enumerable.Range(0, MrvmMap.Regions).Where(r => bidder.Discounts[r] == 1));
        if (bidder.Type == "national")
            parameters["coverageFactors"] = bidder.Coverage;
        else if (bidder.Type == "local")
            parameters["regionsOfInterest"] = undiscounted;
        else
            parameters["home"] = undiscounted;
        return parameters;
    }

    private static double[] Doubles(IEnumerable<int> numbers) => [.. numbers.Select(number => (double)number)];
}

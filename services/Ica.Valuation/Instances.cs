using System.Security.Cryptography;
using Google.Protobuf;
using Ica.Valuation.Domains;
using Ica.Valuation.Domains.Markets;
using Ica.Valuation.Domains.Sats;
using Ica.Valuation.Domains.Sats.MultiRegion;
using Ica.Valuation.Domains.Stress;
using Microsoft.Extensions.Caching.Memory;

namespace Ica.Valuation;

/// <summary>Draws instances, and remembers recent ones and their optima. Nothing is lost with the cache.</summary>
internal sealed class Instances(ListOptima listOptima) : IDisposable
{
    // A world can hold a value table per bidder, so few are kept. Results are small.
    private const int WorldsKept = 6;
    private const double ShareOfWorldsEvicted = 0.5;
    private const int ResultsKept = 5000;

    // Mean values come from a fixed sample of instances, apart from the low seeds that experiments use.
    private const int FirstSampleSeed = 201;
    private const int SampleSize = 1000;
    private const int MarketSampleSize = 30;

    private const int MostBiddersTimesSize = 400_000;

    private readonly MemoryCache worlds = new(
        new MemoryCacheOptions { SizeLimit = WorldsKept, CompactionPercentage = ShareOfWorldsEvicted }
    );
    private readonly MemoryCache results = new(new MemoryCacheOptions { SizeLimit = ResultsKept });

    public static World Draw(V1.Instance instance)
    {
        var variant = Require.Defined(instance.Variant, "variant").Or(V1.Variant.Current);
        var seed = instance.Seed;
        var mix = new BidderMix(instance.BidderCounts);
        RejectForeignFields(instance);

        return instance.Domain switch
        {
            V1.Domain.Gsvm => Gsvm.Draw(Streams.Standard(seed), variant, mix),
            V1.Domain.Lsvm => Lsvm.Draw(Streams.Standard(seed), variant, mix),
            V1.Domain.Mrvm => Mrvm.Draw(Streams.Standard(seed), mix),
            V1.Domain.Srvm => Srvm.Draw(Streams.Standard(seed), variant, mix),
            V1.Domain.Slots => SlotsDomain.Draw(seed, mix),
            V1.Domain.Packages => PackagesDomain.Draw(seed, mix),
            V1.Domain.Budget => BudgetDomain.Draw(seed, mix),
            V1.Domain.Custom => CustomDomain.Draw(instance.Catalogue.ToCore(), seed, mix),
            V1.Domain.Jobs => JobsDomain.Draw(seed, mix),
            V1.Domain.Routes => RoutesDomain.Draw(seed, mix),
            V1.Domain.Lanes => LanesDomain.Draw(seed, mix),
            V1.Domain.Bands => BandsDomain.Draw(seed, mix),
            V1.Domain.Additive => AdditiveWorld.Draw(seed, SizeOf(instance, AdditiveWorld.StandardSize), mix),
            V1.Domain.Regions => RegionsDomain.Draw(seed, SizeOf(instance, RegionsDomain.StandardSize), mix),
            V1.Domain.Bids => BidsDomain.Read(instance),
            _ => throw UnknownDomain(),
        };
    }

    public DisclosedWorld Get(V1.Instance? instance)
    {
        Require.That(instance is not null, "instance", "is required");
        return Require.Within("instance", () => Remember(worlds, instance, () => DrawDisclosed(instance)));
    }

    public Award[] Optimum(V1.Instance? instance, bool withPayments, CancellationToken cancel)
    {
        var view = Get(instance);
        var key = OptimumKey.Of(instance!, withPayments);
        return view.Disclose(Remember(results, key, () => view.World.Optimum(withPayments, cancel)));
    }

    /// <summary>The optimum of a <see cref="ListWorld"/>.</summary>
    public async Task<Award[]> ListOptimumAsync(V1.Instance instance, bool withPayments, CancellationToken cancel)
    {
        var view = Get(instance);
        var awards = await results.GetOrCreateAsync(
            OptimumKey.Of(instance, withPayments),
            _ => listOptima.FindAsync((ListWorld)view.World, withPayments, cancel),
            new() { Size = 1 }
        );
        return view.Disclose(awards!);
    }

    /// <summary>
    /// What one unit of each good is worth alone, on average over the domain's bidders and instances.
    /// </summary>
    public double[] MeanValues(V1.Instance? instance, CancellationToken cancel)
    {
        var view = Get(instance);

        // All seeds of a domain share its means.
        var unseeded = instance!.Clone();
        unseeded.Seed = 0;

        return Remember(results, DigestOf(unseeded), () => SampleMeanValues(unseeded, view, cancel));
    }

    public void Dispose()
    {
        worlds.Dispose();
        results.Dispose();
    }

    private static InputException UnknownDomain()
    {
        var names = Choices.Of(typeof(V1.Domain)).Select(Choices.Spelling);
        return new("domain", $"must be one of {string.Join(", ", names)}");
    }

    private static void RejectForeignFields(V1.Instance instance)
    {
        var isScalable = instance.Domain is V1.Domain.Additive or V1.Domain.Regions;
        Require.That(isScalable || instance.Size == 0, "size", "is only for the domains additive and regions");

        var takesBids = instance.Domain == V1.Domain.Bids;
        Require.That(
            takesBids || instance.Bidders.Count == 0,
            "bidders",
            "cannot be given for a domain that draws them"
        );
    }

    private static int SizeOf(V1.Instance instance, int standard)
    {
        var size = instance.Size == 0 ? standard : Require.InRange(instance.Size, 1, Limits.Goods, "size");
        var bidders = instance.BidderCounts.GetValueOrDefault(Market.OnlyType);
        Require.AtMost((long)bidders * size, MostBiddersTimesSize, "size", "bidders times goods");
        return size;
    }

    private static int SampleSizeOf(V1.Domain domain) =>
        domain switch
        {
            V1.Domain.Bids => 1,
            >= V1.Domain.Jobs => MarketSampleSize,
            _ => SampleSize,
        };

    /// <summary>Stands for an instance among the results, which would otherwise keep its bids in memory.</summary>
    private static string DigestOf(V1.Instance instance) =>
        Convert.ToBase64String(SHA256.HashData(instance.ToByteArray()));

    private static DisclosedWorld DrawDisclosed(V1.Instance instance) =>
        new(Draw(instance), Require.Defined(instance.Disclosure, "disclosure"));

    private static double[] SampleMeanValues(V1.Instance instance, DisclosedWorld view, CancellationToken cancel)
    {
        var sample = instance.Clone();
        var sums = new double[view.World.Catalogue.Count];
        var sampleSize = SampleSizeOf(instance.Domain);
        foreach (var seed in Enumerable.Range(FirstSampleSeed, sampleSize))
        {
            cancel.ThrowIfCancellationRequested();
            sample.Seed = seed;
            foreach (var bidder in Draw(sample).Bidders)
            {
                foreach (var (good, value) in bidder.UnitValues(view.World.Catalogue.Units).Index())
                    sums[good] += value;
            }
        }

        var biddersSampled = sampleSize * view.World.Bidders.Count;
        return [.. view.Sources.Select(g => sums[g] / biddersSampled)];
    }

    private static T Remember<T>(MemoryCache cache, object key, Func<T> make) =>
        cache.GetOrCreate(key, _ => make(), new() { Size = 1 })!;

    private sealed record OptimumKey(string Digest, bool WithPayments)
    {
        /// <summary>All disclosures of a world share its optimum, and so do all seeds of given bids.</summary>
        public static OptimumKey Of(V1.Instance instance, bool withPayments)
        {
            var seed = instance.Domain == V1.Domain.Bids ? 0 : instance.Seed;
            return new(DigestOf(new V1.Instance(instance) { Disclosure = default, Seed = seed }), withPayments);
        }
    }
}

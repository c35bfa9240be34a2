using Ica.Valuation.Domains;
using Ica.Valuation.Domains.Sats;
using Ica.Valuation.Domains.Sats.MultiRegion;
using Ica.Valuation.Domains.Stress;
using Microsoft.Extensions.Caching.Memory;

namespace Ica.Valuation;

/// <summary>Draws instances, and remembers recent ones and their optima. Nothing is lost with the cache.</summary>
internal sealed class Instances : IDisposable
{
    // A world can hold a value table per bidder, so few are kept. Results are small.
    private const int WorldsKept = 6;
    private const double ShareOfWorldsEvicted = 0.5;
    private const int ResultsKept = 5000;

    // Mean values come from a fixed sample of instances, apart from the low seeds that experiments use.
    private const int FirstSampleSeed = 201;
    private const int SampleSize = 1000;

    private readonly MemoryCache worlds = new(
        new MemoryCacheOptions { SizeLimit = WorldsKept, CompactionPercentage = ShareOfWorldsEvicted }
    );
    private readonly MemoryCache results = new(new MemoryCacheOptions { SizeLimit = ResultsKept });

    public static World Draw(V1.Instance instance)
    {
        var variant = Require.Defined(instance.Variant, "variant").Or(V1.Variant.Current);
        var seed = instance.Seed;
        var mix = new BidderMix(instance.BidderCounts);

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

        // All disclosures of a world share its optimum.
        var undisclosed = instance!.Clone();
        undisclosed.Disclosure = default;

        var awards = Remember(results, (undisclosed, withPayments), () => view.World.Optimum(withPayments, cancel));
        return view.Disclose(awards);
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

        return Remember(results, unseeded, () => SampleMeanValues(unseeded, view, cancel));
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

    private static DisclosedWorld DrawDisclosed(V1.Instance instance) =>
        new(Draw(instance), Require.Defined(instance.Disclosure, "disclosure"));

    private static double[] SampleMeanValues(V1.Instance instance, DisclosedWorld view, CancellationToken cancel)
    {
        var sample = instance.Clone();
        var sums = new double[view.World.Catalogue.Count];
        foreach (var seed in Enumerable.Range(FirstSampleSeed, SampleSize))
        {
            cancel.ThrowIfCancellationRequested();
            sample.Seed = seed;
            foreach (var bidder in Draw(sample).Bidders)
            {
                for (var g = 0; g < sums.Length; g++)
                    sums[g] += bidder.Value(Bundle.Of(g).ToCounts(sums.Length));
            }
        }

        var biddersSampled = SampleSize * view.World.Bidders.Count;
        return [.. view.Sources.Select(g => sums[g] / biddersSampled)];
    }

    private static T Remember<T>(MemoryCache cache, object key, Func<T> make) =>
        cache.GetOrCreate(key, _ => make(), new() { Size = 1 })!;
}

using Ica.Valuation.Sats;
using Microsoft.Extensions.Caching.Memory;

namespace Ica.Valuation;

/// <summary>Draws instances, and remembers recent ones and their optima. Nothing is lost with the cache.</summary>
internal sealed class Instances : IDisposable
{
    // A world can hold a value table per bidder, so few are kept. Results are small.
    private readonly MemoryCache worlds = new(new MemoryCacheOptions { SizeLimit = 6, CompactionPercentage = 0.5 });
    private readonly MemoryCache results = new(new MemoryCacheOptions { SizeLimit = 5000 });

    public static World Draw(V1.Instance instance)
    {
        var variant = Require.Defined(instance.Variant, "variant").Or(V1.Variant.Current);
        var (streams, mix) = (Streams.Standard(instance.Seed), new BidderMix(instance.BidderCounts));
        return instance.Domain switch
        {
            V1.Domain.Gsvm => Gsvm.Draw(streams, variant, mix),
            V1.Domain.Lsvm => Lsvm.Draw(streams, variant, mix),
            V1.Domain.Mrvm => Mrvm.Draw(streams, mix),
            V1.Domain.Srvm => Srvm.Draw(streams, variant, mix),
            V1.Domain.Slots => StressDomains.Slots(instance.Seed, mix),
            V1.Domain.Packages => StressDomains.Packages(instance.Seed, mix),
            V1.Domain.Budget => StressDomains.Budget(instance.Seed, mix),
            V1.Domain.Custom => CustomDomain.Draw(instance.Catalogue.ToCore(), instance.Seed, mix),
            _ => throw new InputException(
                "domain",
                $"must be one of {string.Join(", ", Choices.Of(typeof(V1.Domain)).Select(Choices.Spelling))}"
            ),
        };
    }

    public DisclosedWorld Get(V1.Instance? instance) => Require.Within("instance", () =>
        {
            Require.That(instance is not null, "", "is required");
            return Remember(worlds, instance, () =>
                new DisclosedWorld(Draw(instance), Require.Defined(instance.Disclosure, "disclosure"))
            );
        });

    public Award[] Optimum(V1.Instance? instance, bool withPayments, CancellationToken cancel)
    {
        var view = Get(instance);
        var key = instance!.Clone();
        key.Disclosure = default;
        return view.Disclose(Remember(results, (key, withPayments), () => view.World.Optimum(withPayments, cancel)));
    }

    public double[] MeanValues(V1.Instance? instance, CancellationToken cancel)
    {
        var view = Get(instance);
        var key = instance!.Clone();
        key.Seed = 0;
        return Remember(results, key, () =>
        {
            var (sample, sums) = (key.Clone(), new double[view.World.Catalogue.Count]);
            for (sample.Seed = 201; sample.Seed <= 1200; sample.Seed++)
            {
                cancel.ThrowIfCancellationRequested();
                foreach (var bidder in Draw(sample).Bidders)
                {
                    for (var g = 0; g < sums.Length; g++)
                        sums[g] += bidder.Value(Bundle.Of(g).ToCounts(sums.Length));
                }
            }

            return view.Sources.Select(g => sums[g] / (1000 * view.World.Bidders.Count)).ToArray();
        });
    }

    public void Dispose()
    {
        worlds.Dispose();
        results.Dispose();
    }

    private static T Remember<T>(MemoryCache cache, object key, Func<T> make) =>
        cache.GetOrCreate(key, _ => make(), new() { Size = 1 })!;
}

using Ica.Orchestrator.Backends;
using Ica.Orchestrator.Mechanisms;
using Ica.Orchestrator.Messages;

namespace Ica.Orchestrator.Specs;

/// <summary>Resolves the parts of a specification that concern simulated bidders.</summary>
internal static class SimulationRules
{
    private const double LargestMisreportFactor = 100;
    private const int MostConsideredBundles = 100;

    /// <summary>Takes the goods, and the simulated bidders' types and limits, from the instance.</summary>
    public static async Task ResolveAsync(
        V1.AuctionSpec spec,
        MechanismDefinition definition,
        Tiers tiers,
        CancellationToken cancel
    )
    {
        var hasSimulatedBidders = spec.Bidders.Any(bidder => !bidder.IsRemote());
        if (hasSimulatedBidders)
            spec.Simulation ??= MadeUpInstance(spec);
        if (spec.Simulation is not { } instance)
            return;

        var usualDisclosure = definition.DefaultDisclosure ?? PublishedSettings.DisclosureFor(spec.Learner);
        var isUsersOwn = instance.Domain == Domain.Bids;
        instance.Disclosure = instance.Disclosure.Or(isUsersOwn ? V1.Disclosure.Full : usualDisclosure);
        instance.Variant = instance.Variant.Or(V1.Variant.Current);

        var valuation = new ValuationClient(tiers, instance, cancel);
        var world = await valuation.DescribeAsync();
        TakeCatalogue(spec, world);
        await definition.ResolveSimulationAsync(spec, valuation);
        TakeBidders(spec, world);
    }

    public static void ResolveDistortions(V1.AuctionSpec spec)
    {
        Require.InRange(spec.Noise, 0, 1, "noise");
        Require.InRange(spec.PriceNoise, 0, 1, "price_noise");
        Require.InRange(spec.ConsideredBundles, 0, MostConsideredBundles, "considered_bundles");
        if (spec.Misreport is not { } misreport)
            return;

        if (!misreport.HasBidder)
            misreport.Bidder = (int)((ulong)spec.Seed % (ulong)spec.Bidders.Count);
        Require.InRange(misreport.Bidder, 0, spec.Bidders.Count - 1, "misreport.bidder");

        if (!misreport.HasFactor)
            misreport.Factor = 1;
        Require.InRange(misreport.Factor, 0, LargestMisreportFactor, "misreport.factor");
    }

    /// <summary>Made-up values for the auctioneer's own goods.</summary>
    private static V1.Instance MadeUpInstance(V1.AuctionSpec spec)
    {
        // A fault in the goods is reported under their own field, not as one of the instance.
        spec.Catalogue.ToCore();
        return new V1.Instance
        {
            Domain = Domain.Custom,
            Seed = spec.HasSeed ? spec.Seed : SpecResolver.RandomSeed(),
            Disclosure = V1.Disclosure.Full,
            Catalogue = spec.Catalogue,
            BidderCounts = { ["default"] = spec.Bidders.Count },
        };
    }

    private static void TakeCatalogue(V1.AuctionSpec spec, V1.DescribeInstanceResponse world)
    {
        spec.Catalogue ??= world.Catalogue;
        var isOfInstance = spec.Catalogue.Equals(world.Catalogue) || spec.Catalogue.Equals(spec.Simulation.Catalogue);
        Require.That(isOfInstance, "catalogue", "must be left out: the simulated domain gives the goods");
    }

    private static void TakeBidders(V1.AuctionSpec spec, V1.DescribeInstanceResponse world)
    {
        if (spec.Bidders.Count == 0)
            spec.Bidders.AddRange(world.Bidders.Select(SimulatedBidderFor));

        foreach (var (index, bidder) in spec.Bidders.Index().Where(entry => !entry.Item.IsRemote()))
        {
            var simulated = bidder.Simulated;
            if (!simulated.HasPosition)
                simulated.Position = index;
            Require.InRange(simulated.Position, 0, world.Bidders.Count - 1, $"bidders[{index}].simulated.position");

            var twin = world.Bidders[simulated.Position];
            if (bidder.Type is "")
                bidder.Type = twin.Type;
            bidder.Limits.AddRange([.. twin.Limits.Except(bidder.Limits)]);
        }
    }

    private static V1.Bidder SimulatedBidderFor(V1.DomainBidder twin, int position) =>
        new() { Name = twin.Name is "" ? $"{twin.Type}-{position}" : twin.Name, Simulated = new V1.SimulatedBidder() };
}

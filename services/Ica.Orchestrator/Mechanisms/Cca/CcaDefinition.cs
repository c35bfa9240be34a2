using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Backends;

namespace Ica.Orchestrator.Mechanisms.Cca;

internal sealed class CcaDefinition : MechanismDefinition
{
    public override V1.Disclosure? DefaultDisclosure => V1.Disclosure.Identical;

    public override async Task ResolveSimulationAsync(V1.AuctionSpec spec, ValuationClient valuation)
    {
        var instance = spec.Simulation;
        if (spec.StartPrices.Count == 0 && instance.Domain != Domain.Custom)
        {
            var meanValues = await valuation.MeanValuesAsync();
            var prices = CcaSettings.SimulatedStartPrices(instance.Domain, meanValues);
            var reserves = spec.Catalogue.Goods.Select(good => good.ReservePrice);
            spec.StartPrices.AddRange(prices.Zip(reserves, Math.Max));
        }

        Require.That(
            instance.Disclosure != V1.Disclosure.Anonymous,
            "simulation.disclosure",
            "a clock auction needs to know which items are identical"
        );
    }

    public override void Resolve(V1.AuctionSpec spec, Sale sale)
    {
        double? increment = spec.HasPriceIncrement ? spec.PriceIncrement : null;
        var settings = CcaSettings.Resolve(
            sale,
            GivenQueries(spec),
            spec.StartPrices,
            increment,
            spec.SupplementaryBids
        );
        spec.Queries = settings.MostClockRounds;
        spec.PriceIncrement = settings.PriceIncrement;
        spec.SupplementaryBids = settings.SupplementaryBids;
        spec.StartPrices.Clear();
        spec.StartPrices.AddRange(settings.StartPrices);
    }

    public override IMechanism Create(V1.AuctionSpec spec) =>
        new CcaMechanism(
            new CcaSettings(spec.Queries, [.. spec.StartPrices], spec.PriceIncrement, spec.SupplementaryBids)
        );
}

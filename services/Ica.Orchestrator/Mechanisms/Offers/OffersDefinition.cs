using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Backends;

namespace Ica.Orchestrator.Mechanisms.Offers;

internal sealed class OffersDefinition : MechanismDefinition
{
    public override V1.Learner? DefaultLearner => V1.Learner.Catalogue;

    public override V1.Disclosure? DefaultDisclosure => V1.Disclosure.Full;

    public override bool PlansRounds => true;

    public override bool CanBuy => true;

    public override Task ResolveSimulationAsync(V1.AuctionSpec spec, ValuationClient valuation)
    {
        var knowsIdenticalItems = spec.Simulation.Disclosure != V1.Disclosure.Anonymous;
        Require.That(knowsIdenticalItems, "simulation.disclosure", "offers need to know which items are identical");
        return Task.CompletedTask;
    }

    public override void Resolve(V1.AuctionSpec spec, Sale sale)
    {
        int? rounds = spec.HasRounds ? spec.Rounds : null;
        var settings = OffersSettings.Resolve(sale, rounds, GivenQueries(spec), TargetGapOf(spec));
        spec.Rounds = settings.Rounds;
        spec.Queries = settings.Queries;
    }

    public override IMechanism Create(V1.AuctionSpec spec) =>
        new OffersMechanism(new OffersSettings(spec.Rounds, spec.Queries, TargetGapOf(spec)));

    private static double? TargetGapOf(V1.AuctionSpec spec) => spec.HasTargetGap ? spec.TargetGap : null;
}

using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Mechanisms.ValueQueries;

namespace Ica.Orchestrator.Mechanisms.Pvm;

internal sealed class PvmDefinition : MechanismDefinition
{
    public override bool HasOwnPaymentRules => true;

    public override void Resolve(V1.AuctionSpec spec, Sale sale)
    {
        var defaultBudget = PvmSettings.DefaultBudget(spec.Simulation?.Domain);
        var budget = defaultBudget.Overridden(GivenQueries(spec), GivenInitialQueries(spec));
        spec.Queries = budget.Total;
        spec.InitialQueries = budget.Initial;

        Require.Defined(spec.InitialBids, "initial_bids");
        spec.InitialBids = spec.InitialBids.Or(PvmSettings.DefaultInitialBids(sale.IsLive));
        spec.PaymentRule = spec.PaymentRule.Or(PvmSettings.DefaultPaymentRule(sale.IsLive));
    }

    public override IMechanism Create(V1.AuctionSpec spec)
    {
        var budget = new QueryBudget(spec.Queries, spec.InitialQueries);
        return new PvmMechanism(new PvmSettings(budget, spec.InitialBids == InitialBids.Shared));
    }
}

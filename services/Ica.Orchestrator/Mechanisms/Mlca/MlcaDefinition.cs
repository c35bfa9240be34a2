using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Mechanisms.ValueQueries;

namespace Ica.Orchestrator.Mechanisms.Mlca;

internal sealed class MlcaDefinition : MechanismDefinition
{
    public override void Resolve(V1.AuctionSpec spec, Sale sale)
    {
        var settings = MlcaSettings.Resolve(GivenQueries(spec), GivenInitialQueries(spec), GivenQueriesPerRound(spec));
        spec.Queries = settings.Budget.Total;
        spec.InitialQueries = settings.Budget.Initial;
        spec.QueriesPerRound = settings.QueriesPerRound;

        // As published, MLCA solves to a gap of 1% or more. Proving dozens of restricted optima in each round would
        // take ten times as long.
        spec.SolverSettings ??= new V1.SolverSettings();
        spec.SolverSettings.Method = spec.SolverSettings.Method.Or(V1.Method.Search);
    }

    public override IMechanism Create(V1.AuctionSpec spec)
    {
        var budget = new QueryBudget(spec.Queries, spec.InitialQueries);
        return new MlcaMechanism(new MlcaSettings(budget, spec.QueriesPerRound));
    }
}

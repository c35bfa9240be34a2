using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Mechanisms.ValueQueries;

namespace Ica.Orchestrator.Mechanisms.Joint;

internal sealed class JointDefinition : MechanismDefinition
{
    public override V1.Learner? DefaultLearner => V1.Learner.Catalogue;

    public override V1.Disclosure? DefaultDisclosure => V1.Disclosure.Full;

    public override void Resolve(V1.AuctionSpec spec, Sale sale)
    {
        var settings = JointSettings.Resolve(
            sale,
            GivenQueries(spec),
            GivenInitialQueries(spec),
            GivenQueriesPerRound(spec),
            SiteLabelOf(spec)
        );
        spec.Queries = settings.Budget.Total;
        spec.InitialQueries = settings.Budget.Initial;
        spec.QueriesPerRound = settings.QueriesPerRound;
    }

    public override IMechanism Create(V1.AuctionSpec spec)
    {
        var budget = new QueryBudget(spec.Queries, spec.InitialQueries);
        return new JointMechanism(new JointSettings(budget, spec.QueriesPerRound, SiteLabelOf(spec)));
    }

    private static string SiteLabelOf(V1.AuctionSpec spec)
    {
        var learnerSettings = spec.LearnerSettings ?? spec.LearnerSettingsByType.Values.FirstOrDefault();
        return learnerSettings?.SiteLabel ?? "";
    }
}

using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Backends;

namespace Ica.Orchestrator.Mechanisms;

/// <summary>
/// Ties a mechanism to the fields of the specification that it reads. It is the only part of a mechanism that knows
/// generated messages.
/// </summary>
internal abstract class MechanismDefinition
{
    /// <summary>The learner, if the specification names none. Null leaves it to the kind of sale.</summary>
    public virtual V1.Learner? DefaultLearner => null;

    /// <summary>
    /// How much of a simulated domain is told, if the specification does not say. Null leaves it to the learner.
    /// </summary>
    public virtual V1.Disclosure? DefaultDisclosure => null;

    /// <summary>Whether it has payment rules of its own, beside those that the solver computes.</summary>
    public virtual bool HasOwnPaymentRules => false;

    /// <summary>Whether it reads the specification's <c>rounds</c> and <c>target_gap</c>.</summary>
    public virtual bool PlansRounds => false;

    /// <summary>Whether it can run a purchase, in which more goods may well save less.</summary>
    public virtual bool CanBuy => false;

    /// <summary>Fills in and checks the fields that depend on the simulated domain.</summary>
    public virtual Task ResolveSimulationAsync(V1.AuctionSpec spec, ValuationClient valuation) => Task.CompletedTask;

    /// <summary>Checks the mechanism's fields, and writes its defaults into those that are unset.</summary>
    public abstract void Resolve(V1.AuctionSpec spec, Sale sale);

    /// <summary>The mechanism with the settings of a resolved specification.</summary>
    public abstract IMechanism Create(V1.AuctionSpec spec);

    protected static int? GivenQueries(V1.AuctionSpec spec) => spec.HasQueries ? spec.Queries : null;

    protected static int? GivenInitialQueries(V1.AuctionSpec spec) =>
        spec.HasInitialQueries ? spec.InitialQueries : null;

    protected static int? GivenQueriesPerRound(V1.AuctionSpec spec) =>
        spec.HasQueriesPerRound ? spec.QueriesPerRound : null;
}

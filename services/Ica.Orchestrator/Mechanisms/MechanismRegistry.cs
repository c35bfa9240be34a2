using Ica.Orchestrator.Auctions;

namespace Ica.Orchestrator.Mechanisms;

/// <summary>All mechanisms, one line each.</summary>
internal static class MechanismRegistry
{
    public static MechanismDefinition DefinitionOf(V1.Mechanism mechanism) =>
        mechanism switch
        {
            V1.Mechanism.Pvm => new Pvm.PvmDefinition(),
            V1.Mechanism.Mlca => new Mlca.MlcaDefinition(),
            V1.Mechanism.Cca => new Cca.CcaDefinition(),
            V1.Mechanism.Joint => new Joint.JointDefinition(),
            V1.Mechanism.Offers => new Offers.OffersDefinition(),
            _ => throw new InputException("mechanism", $"{mechanism} is not a known choice"),
        };

    public static IMechanism MechanismOf(Sale sale) => DefinitionOf(sale.Spec.Mechanism).Create(sale.Spec);
}

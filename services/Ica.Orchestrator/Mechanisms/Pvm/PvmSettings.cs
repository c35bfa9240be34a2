using Ica.Orchestrator.Mechanisms.ValueQueries;

namespace Ica.Orchestrator.Mechanisms.Pvm;

/// <param name="Budget">The queries per bidder in each economy (c_e and c_0).</param>
/// <param name="SharesInitialBids">Whether all economies start from the same random bundles.</param>
internal sealed record PvmSettings(QueryBudget Budget, bool SharesInitialBids)
{
    /// <summary>The paper's budgets. It has no SRVM, which takes GSVM's.</summary>
    public static QueryBudget DefaultBudget(Domain? domain) =>
        domain switch
        {
            Domain.Gsvm or Domain.Srvm => new(Total: 50, Initial: 30),
            Domain.Lsvm => new(Total: 50, Initial: 40),
            Domain.Mrvm => new(Total: 100, Initial: 10),
            _ => new(Total: 30, Initial: 20),
        };

    /// <summary>People are spared a draw per economy, which the paper's experiments had.</summary>
    public static InitialBids DefaultInitialBids(bool isLive) => isLive ? InitialBids.Shared : InitialBids.PerEconomy;

    /// <summary>A real seller does not pay bidders.</summary>
    public static PaymentRule DefaultPaymentRule(bool isLive) => isLive ? PaymentRule.PvmFloored : PaymentRule.Pvm;
}

using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Bidding;

namespace Ica.Orchestrator.Mechanisms;

/// <summary>
/// A function from an auction's history to its next step. It holds nothing but its settings, and sees no value that
/// was not reported.
/// </summary>
internal interface IMechanism
{
    Workload Expect(Sale sale);

    /// <summary>What to ask in the next round. Null when there is nothing more to ask.</summary>
    Task<RoundPlan?> NextRoundAsync(History history, ITrainer trainer, ISolver solver);

    /// <summary>Refuses a bidder's own bid in the open round if the mechanism forbids any on that bundle.</summary>
    void CheckBid(History history, int bidder, Bundle bundle) { }

    /// <summary>The mechanism's limits on the amounts of a bidder's own bids in the open round.</summary>
    /// <param name="bids">All of them that would stand, because the cap on one may rest on others.</param>
    IEnumerable<IAmountRule> AmountRules(History history, int bidder, IReadOnlyList<Report> bids) => [];

    /// <summary>The outcome from the reports so far. By default, it is the best allocation of all bids.</summary>
    Task<Outcome> OutcomeAsync(History history, ISolver solver, PaymentRule rule) =>
        solver.SettleAllBidsAsync(history, rule);
}

/// <summary>The number of rounds to expect, and the most queries to one bidder.</summary>
internal sealed record Workload(int Rounds, int Queries);

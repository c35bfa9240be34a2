using Ica.Orchestrator.Auctions;
using Ica.Orchestrator.Backends;

namespace Ica.Orchestrator.Mechanisms;

/// <summary>Solves winner determination problems within the sale's supply, limits and reserve prices.</summary>
internal interface ISolver
{
    /// <summary>The best allocation found for each problem, or null where none avoids the excluded bundles.</summary>
    /// <param name="models">By bidder. One who is in none of the economies needs no model.</param>
    /// <param name="effort">Multiplies the work of a search.</param>
    Task<IReadOnlyList<Allocation?>> BestAllocationsAsync(
        IReadOnlyDictionary<int, Model> models,
        IReadOnlyList<Problem> problems,
        long seed,
        double effort = 1
    );

    /// <summary>
    /// The best allocation of bids with the sale's tie-break: proven, unless it has a gap. Only in an exact currency
    /// are the payments already rounded. One outcome may ask for each economy once.
    /// </summary>
    Task<Outcome> SettleAsync(Func<int, IEnumerable<Report>> bidsOf, Economy economy, PaymentRule rule);

    /// <summary>The outcome of all binding bids.</summary>
    async Task<Outcome> SettleAllBidsAsync(History history, PaymentRule rule)
    {
        var outcome = await SettleAsync(history.BidsOf, Economy.Main, rule);
        var currency = history.Sale.Currency;
        return currency.IsExact ? outcome : outcome.RoundedTo(currency);
    }
}

/// <summary>Find the best allocation in an economy.</summary>
internal sealed record Problem(Economy Economy, Exclusion? Exclusion = null)
{
    /// <summary>Allocations for a search to improve on, in place of random ones.</summary>
    public IReadOnlyList<Allocation> Starts { get; init; } = [];
}

/// <summary>Bundles that one bidder must not get.</summary>
internal sealed record Exclusion(int Bidder, IReadOnlyList<Bundle> Bundles);

using System.Collections.Immutable;
using Ica.Orchestrator.Backends;

namespace Ica.Orchestrator.Auctions;

/// <summary>What a mechanism asks in a round, and all that it wants to remember in later rounds.</summary>
/// <param name="Queries">One list per bidder.</param>
internal sealed record RoundPlan(IReadOnlyList<IReadOnlyList<Query>> Queries)
{
    /// <summary>A supplementary round asks nothing, and waits for every bidder's own bids.</summary>
    public bool IsSupplementary { get; init; }

    /// <summary>The bundles that join each economy's own reports, whether they are asked now or were before.</summary>
    public IReadOnlyList<EconomyBundle> EconomyBundles { get; init; } = [];

    /// <summary>The best allocations under this round's models, from which later rounds search on.</summary>
    public IReadOnlyList<EconomyAllocation> Allocations { get; init; } = [];

    /// <summary>One per bidder, for the next training. Empty if the learner has no state.</summary>
    public IReadOnlyList<LearnerState> LearnerStates { get; init; } = [];

    /// <summary>Where the sale stood after the round before.</summary>
    public Standing? Standing { get; init; }

    /// <summary>The prices from which the round's offers were made, above the reserve prices.</summary>
    public double[]? MarketPrices { get; init; }

    /// <summary>For each good, the number of the block of goods with which it is valued. Empty if unknown.</summary>
    public IReadOnlyList<int> Blocks { get; init; } = [];

    /// <summary>Not even a supplementary round awaits these. They follow from the strikes.</summary>
    public ImmutableHashSet<int> StruckBidders { get; init; } = [];

    /// <summary>Whether the round wants to hear from a bidder. One who is asked nothing need not confirm.</summary>
    public bool Addresses(int bidder) => IsSupplementary ? !StruckBidders.Contains(bidder) : Queries[bidder].Count > 0;

    /// <summary>The same plan, with each bidder's queries numbered on from its earlier ones.</summary>
    public RoundPlan NumberedAfter(History history)
    {
        return this with { Queries = [.. history.Sale.Bidders.Select(Numbered)] };

        Query[] Numbered(int bidder)
        {
            var firstId = history.Records[bidder].QueriesAsked + 1;
            return [.. Queries[bidder].Select((query, index) => query with { Id = firstId + index })];
        }
    }
}

/// <summary>A bundle that one economy elicits from one bidder.</summary>
internal sealed record EconomyBundle(Economy Economy, int Bidder, Bundle Bundle);

internal sealed record EconomyAllocation(Economy Economy, Allocation Allocation);

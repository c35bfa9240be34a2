using Ica.Orchestrator.Auctions;

namespace Ica.Orchestrator.Mechanisms;

/// <summary>All bidders (the main economy), or all but one (a marginal economy).</summary>
internal readonly record struct Economy(int? Absent)
{
    public static Economy Main => default;

    /// <summary>A number for deriving seeds.</summary>
    public int Key => Absent ?? -1;

    /// <summary>The marginal economies that have members, then the main one.</summary>
    public static Economy[] All(Setup setup) =>
        [.. setup.Bidders.Where(_ => setup.Bidders.Length > 1).Select(i => new Economy(i)), Main];

    public bool Contains(int bidder) => bidder != Absent;

    public int[] Members(Setup setup) => [.. setup.Bidders.Where(Contains)];

    public bool Owns(V1.EconomyAllocation allocation) =>
        Absent == (allocation.HasAbsentBidder ? allocation.AbsentBidder : null);

    public V1.EconomyAllocation With(V1.Allocation allocation) =>
        Absent is { } absent
            ? new() { AbsentBidder = absent, Allocation = allocation }
            : new() { Allocation = allocation };

    public V1.Problem ToProblem(V1.Exclusion? exclusion = null) =>
        new()
        {
            AbsentBidders = { Absent is { } absent ? [absent] : Array.Empty<int>() },
            Exclusions = { new[] { exclusion }.OfType<V1.Exclusion>() },
        };
}

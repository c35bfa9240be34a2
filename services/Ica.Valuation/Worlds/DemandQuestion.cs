namespace Ica.Valuation.Worlds;

/// <summary>Which bundles are most profitable for this bidder? It is put in the disclosed goods.</summary>
internal sealed record DemandQuestion(int Bidder, double[] Prices, int Count)
{
    /// <summary>Null for the whole supply.</summary>
    public Bundle? Available { get; init; }

    /// <summary>The sale's limits, which may be stricter than the bidder's own.</summary>
    public AllocationLimit[] Limits { get; init; } = [];
}

using System.Collections.Concurrent;
using Ica.Core.Models;

namespace Ica.Solver.Problems;

internal sealed record Bidder(string Name, ValueModel Model, AllocationLimit[] Limits)
{
    private readonly ConcurrentDictionary<Bundle, double> knownValues = [];

    public bool HasBids => Model is XorBids or OrBids;

    /// <summary>At most one bid of each group wins. XOR bids are one group, and other models have none.</summary>
    public IReadOnlyList<XorBids> Groups =>
        Model switch
        {
            XorBids bids => [bids],
            OrBids bids => bids.Groups,
            _ => [],
        };

    public bool MayWinSeveralBids => Groups.Count > 1;

    /// <summary>The model's value. It is kept, since the problems of one call give mostly the same bundles.</summary>
    public double Value(Bundle bundle)
    {
        if (knownValues.TryGetValue(bundle, out var known))
            return known;

        var value = Model.Value(bundle);
        knownValues[bundle] = value;
        return value;
    }
}

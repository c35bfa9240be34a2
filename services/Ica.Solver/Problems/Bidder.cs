using System.Collections.Concurrent;
using Ica.Core.Models;

namespace Ica.Solver.Problems;

internal sealed record Bidder(string Name, ValueModel Model, AllocationLimit[] Limits)
{
    private readonly ConcurrentDictionary<Bundle, double> knownValues = [];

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

namespace Ica.Core.Models;

/// <summary>Groups of bids. At most one bid of each group wins, and the winning bids add up.</summary>
internal sealed record OrBids(IReadOnlyList<XorBids> Groups) : ValueModel
{
    /// <summary>
    /// The best total of bids that make up exactly this bundle, or 0 if none do. The time grows with the number of the
    /// bundle's parts, so the solver keeps the winning bids instead of asking.
    /// </summary>
    public override double Value(Bundle bundle)
    {
        var bestTotals = new Dictionary<Bundle, double> { [Bundle.Empty] = 0 };
        foreach (var group in Groups)
        {
            foreach (var (part, total) in bestTotals.ToArray())
            {
                foreach (var bid in group.Bids)
                {
                    var larger = Bundle.Sum([part, bid.Bundle]);
                    if (larger.FitsIn(bundle))
                        bestTotals[larger] = Math.Max(bestTotals.GetValueOrDefault(larger), total + bid.Value);
                }
            }
        }

        return bestTotals.GetValueOrDefault(bundle);
    }
}

namespace Ica.Core.Models;

/// <summary>Bids of which at most one wins. A bundle without a bid is worth nothing.</summary>
internal sealed record XorBids(IReadOnlyList<Report> Bids) : ValueModel
{
    public override double Value(Bundle bundle)
    {
        var bidsOnBundle = Bids.Where(bid => bid.Bundle.Equals(bundle));
        return bidsOnBundle.Select(bid => bid.Value).DefaultIfEmpty(0).Max();
    }
}

using Ica.Orchestrator.Auctions;

namespace Ica.Orchestrator.Bidding;

/// <summary>A bid of one's own may not be worse than one on the same bundle from a closed round.</summary>
internal sealed class BindingBids(History history, int bidder) : IAmountRule
{
    private Dictionary<Bundle, Report> Bids =>
        field ??= history.BidsOf(bidder).Select(history.Sale.Restate).ToDictionary(bid => bid.Bundle);

    private bool IsPurchase => history.Sale.Ceilings is not null;

    public Bound? Lowest(Bundle bundle) => IsPurchase ? null : BoundOn(bundle);

    public Bound? Highest(Bundle bundle) => IsPurchase ? BoundOn(bundle) : null;

    private Bound? BoundOn(Bundle bundle) =>
        Bids.TryGetValue(bundle, out var bid)
            ? new Bound(bid.Value, V1.BoundRule.BindingBid, $"your binding bid of {bid.Value}")
            : null;
}
